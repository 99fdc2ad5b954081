import gzip
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from selftrain_core import tune
from selftrain_core.gwas.datasets.example import write_example
from selftrain_core.gwas.tuning.scoring_file import weights_tsv
from tests.browser.visit import PATIENCE_MS

NAME = "<i>**my trait**_n_w.txt.gz"


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return write_example(tmp_path_factory.mktemp("example"), blocks=6, people=330).sources[0]


def assert_holds_files(tab, server, expected):
    """Wait for the server's figure for its uploads, which Streamlit refreshes only every five seconds."""
    for _ in range(PATIENCE_MS // 200):
        if (
            "UploadedFileManager" in tab.page.request.get(f"{server.url}/_stcore/metrics").text()
        ) == expected:
            return
        tab.page.wait_for_timeout(200)
    pytest.fail(f"The server holds {'no ' if expected else ''}uploads.")


def pick(tab, uploader, files):
    box = tab.page.get_by_test_id("stFileUploader").nth(uploader)
    box.locator('input[type="file"]').set_input_files(files)
    expect(box).not_to_contain_text("per file")


def upload(tab, sumstats, panel_files):
    pick(tab, 0, {"name": NAME, "mimeType": "application/gzip", "buffer": gzip.compress(sumstats)})
    pick(tab, 1, panel_files)


def test_uploads_with_a_corrected_column_give_the_library_s_weights_and_are_deleted(
    visit, source, server, server_temp
):
    tab = visit("your-data")
    renamed = source.sumstats.read_bytes().replace(b"\tBETA\t", b"\tgradient\t", 1)
    upload(tab, renamed, [source.panel.with_suffix(ending) for ending in (".bed", ".bim", ".fam")])
    expect(tab.page.locator(".st-notice")).to_contain_text(
        "choose the column for “Effect (β or log odds ratio)” yourself (under “Correct the columns”, try"
    )
    button = tab.page.get_by_role("button", name="Tune", exact=True)
    expect(button).to_be_disabled()

    tab.settle().page.get_by_role("combobox", name="Effect (β or log odds ratio)").press_sequentially(
        "gradient"
    )
    tab.page.get_by_role("option", name="gradient").click()
    expect(button).to_be_enabled()
    tab.page.get_by_role("spinbutton", name="Sample size").fill("9000")
    tab.page.keyboard.press("Enter")

    # The files and their corrections outlast a look at another tab and at another page.
    tab.settle().acting(tab.page.get_by_text("Run a generated example").click)
    tab.back().open_page("glossary").open_page("your-data")
    expect(tab.page.get_by_role("spinbutton", name="Sample size")).to_have_value("9000")
    button.click()
    written = tab.download(tab.page.get_by_role("button", name="Download weights.tsv"))

    def rows(content):
        return [line for line in content.splitlines() if not line.startswith(b"#")]

    assert rows(written) == rows(weights_tsv(tune(source.sumstats, source.panel, n=9000)))
    expect(tab.page.get_by_text(f"What was read from {NAME}.")).to_be_visible()
    expect(tab.page.locator('input[type="file"]')).to_have_count(0)
    assert not list(server_temp.glob("selftrain-upload-*"))
    assert_holds_files(tab, server, False)
    assert visit(tab.page.url).numbers == {}, "another visitor sees nothing of it"

    image = " ".join(ElementTree.fromstring(tab.download(tab.export("methods", "SVG"))).itertext())
    assert "n = 9000" in image and NAME in image and "ρ = " not in image
    drawn = tab.settle().numbers
    assert tab.reconnect(expired=False).numbers == drawn

    tab.settle().acting(tab.page.get_by_text("What if?").click)
    before = tab.settle().traces("panel_theory")
    assert tab.nudge("h2").traces("panel_theory") != before


def test_a_bad_panel_s_message_goes_with_the_panel_and_the_files_go_with_the_connection(
    visit, source, tmp_path, server, server_temp
):
    for ending in (".bed", ".bim", ".fam"):
        content = source.panel.with_suffix(ending).read_bytes()
        (tmp_path / f"cut{ending}").write_bytes(content[:1000] if ending == ".bed" else content)
    tab = visit("your-data")
    upload(tab, source.sumstats.read_bytes(), sorted(tmp_path.iterdir()))
    tab.page.get_by_role("button", name="Tune", exact=True).click()
    expect(tab.page.locator(".st-notice")).to_contain_text("cut.bed")
    expect(tab.page.get_by_role("button", name="Tune", exact=True)).to_be_enabled()
    assert not list(server_temp.glob("selftrain-upload-*"))

    assert_holds_files(tab, server, True)
    expect(tab.open_page("glossary").back().page.locator(".st-notice")).to_contain_text("cut.bed")
    tab.page.get_by_role("button", name="Remove").last.click()
    expect(tab.page.locator(".st-notice")).to_have_count(0)
    pick(tab, 0, sorted(source.panel.parent.glob(f"{source.panel.name}.*")))
    expect(tab.page.get_by_role("button", name="Tune", exact=True)).to_be_enabled()

    tab.settle().reconnect(expired=False)
    expect(tab.page.locator(".st-notice")).to_contain_text("your files were deleted from the server")
    assert_holds_files(tab, server, False)


def test_two_populations_give_the_library_s_weights(visit, tmp_path):
    sources = write_example(tmp_path, sizes=(5000, 50_000), blocks=4, people=300).sources
    tab = visit("your-data")
    tab.page.get_by_role("spinbutton", name="Populations").fill("2")
    tab.page.keyboard.press("Enter")
    expect(tab.page.get_by_test_id("stFileUploader")).to_have_count(5)

    slow = []  # the second study's file is still on its way when the first's preview appears
    tab.page.route("**/upload_file/**", lambda route: route.continue_() if slow else slow.append(route))
    with tab.page.expect_request("**/upload_file/**"):
        pick(tab, 2, sources[1].sumstats)
    pick(tab, 0, sources[0].sumstats)
    expect(tab.page.get_by_text("example.fastGWA: fastGWA format")).to_be_visible()
    slow[0].continue_()
    expect(tab.page.get_by_text("example2.fastGWA: fastGWA format")).to_be_visible()
    for uploader, one in zip((1, 3), sources, strict=True):
        pick(tab, uploader, sorted(tmp_path.glob(f"{one.panel.name}.*")))
    tab.page.get_by_role("button", name="Tune", exact=True).click()
    written = tab.download(tab.page.get_by_role("button", name="Download weights.tsv"))
    assert written == weights_tsv(tune([one.sumstats for one in sources], [one.panel for one in sources]))
