"""A browser that loads the components' code late gets their updates in any order."""

from playwright.sync_api import expect

from tests.browser.visit import SMALL

# Holds every update until `release()`, which delivers the newest first.
_REVERSED = """
const held = [], address = URL.createObjectURL.bind(URL);
let holding = true;
window.deliver = (update) => (holding ? held.push(update) : update(), undefined);
window.release = () => ((holding = false), held.reverse().map((update) => update()).length);
URL.createObjectURL = (blob) => {
  if (blob.type !== "text/javascript") return address(blob);
  const code = `import run from "${address(blob)}"; export default (args) => deliver(() => run(args));`;
  return address(new Blob([code], { type: blob.type }));
};
"""


def test_the_newest_update_wins(visit):
    tab = visit("glossary")
    tab.page.add_init_script(_REVERSED)
    tab.page.goto(tab.page.url.replace("glossary", f"theory?{SMALL}"))
    tab.control("h2").get_by_role("slider").press("ArrowLeft")
    tab.page.wait_for_url("**h2=0.79**")
    expect(tab.page.get_by_text("Simulated with seed 0")).to_be_visible()
    tab.page.wait_for_timeout(250)
    assert tab.page.evaluate("release()") >= 6, "two charts and the watcher each have an older update"
    assert tab.page.evaluate("selftrainDrag.values.h2") == "0.79"
    assert tab.settle().numbers == visit(tab.page.url).numbers
