"""A slow browser, network or server delivers things late. The page must still end on the newest."""

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.visit import SMALL

# Holds every update of a component until `release()`, which delivers the newest first.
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
    tab = visit(f"theory?{SMALL}", prepare=lambda page: page.add_init_script(_REVERSED))
    tab.control("h2").get_by_role("slider").press("ArrowLeft")
    tab.page.wait_for_url("**h2=0.79**")
    expect(tab.page.get_by_text("Simulated with seed 0")).to_be_visible()
    tab.page.wait_for_timeout(250)
    assert tab.page.evaluate("release()") >= 6, "two charts and the watcher each have an older update"
    assert tab.page.evaluate("selftrainDrag.values.h2") == "0.79"
    assert tab.settle().numbers == visit(tab.page.url).numbers


class SlowLine:
    """A websocket on which the server's messages can be held back."""

    def __init__(self):
        self.held, self.sent = None, []

    def connect(self, browser):
        self.browser, server = browser, browser.connect_to_server()
        server.on_message(lambda message: (browser.send if self.held is None else self.held.append)(message))
        browser.on_message(
            lambda message: (self.sent.append(BackMsg.FromString(message)), server.send(message))
        )

    def runs_held(self):
        """Where each finished run ends."""
        return [
            i + 1 for i, one in enumerate(self.held) if ForwardMsg.FromString(one).HasField("script_finished")
        ]

    def release(self, count=None):
        for message in self.held[:count]:
            self.browser.send(message)
        self.held = None if count is None else self.held[count:]


def test_a_tick_of_the_page_that_was_left_does_not_disturb_the_next(visit):
    study = "p=2000&n_w=300&replicates=2&seed=71"  # large enough for a new ρ to need a background run
    line = SlowLine()
    tab = visit(f"choice?{study}", prepare=lambda page: page.route_web_socket("**/stream", line.connect))

    def wait_until(condition):
        for _ in range(600):
            if condition():
                return
            tab.page.wait_for_timeout(100)
        raise TimeoutError

    tab.settle()
    line.held = []
    tab.control("rho").get_by_role("slider").press("ArrowLeft")
    wait_until(line.runs_held)
    tab.page.get_by_text("More theory").first.click()
    tab.page.get_by_role("menuitem", name="Random matrices").click()
    wait_until(lambda: len(line.runs_held()) == 2)
    line.sent.clear()
    line.release(line.runs_held()[0])  # the old page's last run, which starts its ticks again
    wait_until(lambda: sum(one.rerun_script.is_auto_rerun for one in line.sent) >= 3)
    line.release()
    expect(tab.chart("spectrum")).to_be_visible()
    assert tab.settle().numbers == visit(f"random-matrices?{study}&rho=0.89").numbers
