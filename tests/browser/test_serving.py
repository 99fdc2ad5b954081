import subprocess
import sys
import zipfile

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.driving import ROOT, SELFTRAIN, serving
from selftrain_core import __version__
from tests.browser.proxy import proxy_to
from tests.browser.visit import SMALL

STREAMLIT_RUN = [sys.executable, "-m", "streamlit", "run", "app.py"]
# Community Cloud also forces usage statistics on. The browser would send those to Streamlit.
CLOUD_OPTIONS = [
    "--runner.fastReruns=true",
    "--client.showErrorDetails=false",
    "--server.runOnSave=true",
    "--server.enableXsrfProtection=true",
]


@pytest.fixture(scope="module")
def hosted(browser, tmp_path_factory):
    """The dashboard as a host starts it."""
    with serving(tmp_path_factory.mktemp("hosted") / "log", [*STREAMLIT_RUN, *CLOUD_OPTIONS]) as server:
        yield server
        assert "Traceback" not in server.log.read_text()


def listening(server):
    connections = psutil.Process(server.pid).net_connections()
    return {one.laddr.ip for one in connections if one.status == psutil.CONN_LISTEN}


def takes_uploads(tab):
    """Whether the page has the form. The server must agree, and refuse a file that has no form."""
    offered = tab.page.locator('input[type="file"]').count() > 0
    reply = tab.page.evaluate("fetch('_stcore/upload_file/none/1', {method: 'PUT'}).then(r => r.text())")
    assert ("does not take your files" in reply) != offered
    assert (tab.page.get_by_text("does not take your files").count() == 1) != offered
    return offered


def test_streamlit_run_serves_a_deep_link_on_loopback_and_takes_a_local_visitor_s_files(visit, hosted):
    assert takes_uploads(visit("your-data", hosted.url))
    assert listening(hosted) == {"127.0.0.1"}


@pytest.mark.parametrize("announced", [True, False])
def test_a_visitor_who_comes_through_a_proxy_cannot_upload(visit, hosted, announced):
    with proxy_to(hosted.url, announced=announced) as url:
        assert not takes_uploads(visit("your-data", url))


def test_a_host_s_fast_reruns_lose_no_move(visit, hosted):
    tab = visit(f"theory?{SMALL}", hosted.url)
    for pause in (0, 10, 30, 60, 120, 250):
        for key in ("h2", "rho"):
            tab.control(key).get_by_role("slider").press("ArrowLeft")
            tab.page.wait_for_timeout(pause)
    expect(tab.control("h2")).to_contain_text("0.74")
    tab.page.wait_for_url(lambda url: "h2=0.74" in url and "rho=0.84" in url)
    assert tab.settle().numbers == tab.from_its_link_alone().numbers


@pytest.mark.parametrize("flags", [[], ["--uploads"]])
def test_serving_a_room_prints_its_address_and_takes_uploads_only_if_asked(visit, tmp_path, flags):
    command = [*SELFTRAIN, "serve", "--server.address=127.0.0.1", *flags]
    with serving(tmp_path / "log", command, base="class") as server:
        assert f"Hand out this address:\n    {server.url}\n" in server.log.read_text()
        if flags:
            with proxy_to(server.url, announced=True) as url:
                assert takes_uploads(visit("your-data", f"{url}/class"))
        else:
            assert not takes_uploads(visit("your-data", server.url))
            assert visit(f"theory?{SMALL}", server.url).traces("ld")


def test_the_dashboard_and_the_commands_run_from_a_wheel_in_any_folder(visit, example, tmp_path, monkeypatch):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    installed = {path.name for path in site.iterdir()}
    assert installed == {"selftrain_core", "selftrain_ui", f"selftrain-{__version__}.dist-info"}
    elsewhere.mkdir()
    monkeypatch.setenv("PYTHONPATH", str(site))

    def run(*command):
        done = subprocess.run(command, cwd=elsewhere, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert run(sys.executable, "-c", "import selftrain_ui; print(selftrain_ui.__file__)").startswith(
        str(site)
    )
    files = example.sources[0]
    run(
        *SELFTRAIN, "tune", "--sumstats", files.sumstats, "--panel", files.panel, "--methods=ridge", "--out=."
    )
    run(*SELFTRAIN, "reproduce", "--replicates=1", "--out=.")
    assert {"weights.tsv", "report.html", "figure1.html", "figure2.html"} <= {
        path.name for path in elsewhere.iterdir()
    }
    with serving(tmp_path / "log", cwd=elsewhere) as server:
        assert visit("validation?tab=published", server.url).traces("published_means")
        assert listening(server) == {"127.0.0.1"}
