import subprocess
import sys
import zipfile

import psutil
from playwright.sync_api import expect

from benchmarks.driving import ROOT, SELFTRAIN, serving
from tests.browser.visit import SMALL


def listening(server):
    return {
        c.laddr.ip for c in psutil.Process(server.pid).net_connections() if c.status == psutil.CONN_LISTEN
    }


def test_streamlit_run_serves_a_deep_link_on_loopback(visit, tmp_path):
    with serving(tmp_path / "log", [sys.executable, "-m", "streamlit", "run", "app.py"]) as server:
        assert visit(f"theory?{SMALL}", server.url).traces("ld")
        assert listening(server) == {"127.0.0.1"}


def test_serving_a_room_prints_its_address_and_turns_uploads_off(visit, tmp_path):
    with serving(
        tmp_path / "log", [*SELFTRAIN, "serve", "--server.address=127.0.0.1"], base="class"
    ) as server:
        assert f"Hand out this address:\n    {server.url}\n" in server.log.read_text()
        tab = visit("your-data", server.url)
        expect(tab.page.locator(".st-notice")).to_contain_text("selftrain serve --uploads")
        expect(tab.page.locator('input[type="file"]')).to_have_count(0)
        assert visit(f"theory?{SMALL}", server.url).traces("ld")


def test_a_wheel_starts_from_any_folder_on_loopback(visit, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site, elsewhere = tmp_path / "site", tmp_path / "elsewhere"
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert {path.name for path in site.iterdir() if path.suffix != ".dist-info"} == {
        "selftrain_core",
        "selftrain_ui",
    }
    elsewhere.mkdir()
    with serving(tmp_path / "log", cwd=elsewhere, env={"PYTHONPATH": str(site)}) as server:
        assert visit(f"validation?{SMALL}", server.url).traces("published_means")
        assert listening(server) == {"127.0.0.1"}
