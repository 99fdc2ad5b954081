"""One visitor's tab."""

from urllib.parse import parse_qsl, urlsplit

from selftrain_ui.shell.navigation import TITLES
from selftrain_ui.views.catalogue import MENU, VIEWS

PATIENCE_MS = 60_000
_POLL_MS = 50  # By default Playwright looks in every frame, and so makes the browser draw them all.
SMALL = "p=200&n_w=50&n_blocks=5&replicates=6"

_SETTLED = """() => document.querySelector('h1')
  && document.querySelector('.stApp').dataset.testScriptState === 'notRunning'
  && !document.querySelector('[data-testid=stSkeleton]')
  && !/…/.test(document.querySelector('.st-key-status')?.innerText ?? '')
  && [...document.querySelectorAll('[class*="st-key-chart_"]')].every(
       (box) => box.querySelector('.st-chart')?.dataset.pending === 'false')"""
_NUMBERS = """() => Object.fromEntries([...document.querySelectorAll('.st-chart')].map((chart) => [
  chart.querySelector('h2').textContent + chart.state.file,
  (chart.querySelector('.st-chart-plot').data ?? []).map(({name, x, y, z}) => ({name, x, y, z}))]))"""
_FORGET = """() => {
  sessionStorage.clear();
  document.querySelectorAll('.st-chart-plot').forEach((plot) => (plot.dataBefore = plot.data));
}"""
_DRAWN_AGAIN = "() => [...document.querySelectorAll('.st-chart-plot')].every((p) => p.data !== p.dataBefore)"

# `dropConnection(true)` also hides the old session's ID from the server, as if that session had expired.
_DROPPABLE = """
let socket, expired;
window.WebSocket = class extends WebSocket {
  constructor(url, protocols) {
    socket = super(url, expired ? protocols.slice(0, 2) : protocols);
  }
};
window.dropConnection = (forGood) => ((expired = forGood), socket.close());
"""


class Visit:
    def __init__(self, page, url, link, *, wait=True):
        self.page = page
        self.page.set_default_timeout(PATIENCE_MS)
        self.page.add_init_script(f"{{{_DROPPABLE}}}")
        self.faults = []
        origin = "/".join(url.split("/")[:3])
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on(
            "request",
            lambda r: r.url.startswith((origin, "data:", "blob:", "file:")) or self.faults.append(r.url),
        )
        self.page.goto(link if link.startswith("http") else f"{url}/{link}")
        if wait:
            self.settle()

    def settle(self):
        """Wait until the page has been finished for two looks in a row."""
        while True:
            self.page.wait_for_function(_SETTLED, polling=_POLL_MS)
            self.page.wait_for_timeout(250)
            if self.page.evaluate(_SETTLED):
                return self

    @property
    def numbers(self):
        """What Plotly has drawn, chart by chart."""
        return self.page.evaluate(_NUMBERS)

    @property
    def query(self):
        return dict(parse_qsl(urlsplit(self.page.url).query, keep_blank_values=True))

    def control(self, key):
        return self.page.locator(f'[class*="st-key-control_{key}--"]')

    def chart(self, name):
        return self.page.locator(f".st-key-chart_{name}")

    def traces(self, name):
        return self.chart(name).locator(".st-chart-plot").evaluate("plot => plot.data")

    def nudge(self, key, arrow="ArrowLeft"):
        """Move a slider one step by keyboard."""
        return self.acting(lambda: self.control(key).get_by_role("slider").press(arrow))

    def press(self, name):
        return self.acting(self.page.get_by_role("button", name=name, exact=True).click)

    def open_page(self, path):
        """Choose a page in the menu."""
        group = next(name for name, entries in MENU.items() if VIEWS[path] in entries.values())
        self.page.get_by_text(group, exact=True).first.click()
        self.page.get_by_role("menuitem", name=TITLES[path]).click()
        return self.arrive(path)

    def arrive(self, path):
        self.page.locator(f'.st-answer[data-page="{path}"]').wait_for(state="attached")
        return self.settle()

    def back(self):
        return self._rerun_by(self.page.go_back)

    def forward(self):
        return self._rerun_by(self.page.go_forward)

    def reload(self):
        self.page.reload()
        return self.settle()

    def reconnect(self, *, expired):
        """Drop the connection, and wait for the run that follows its return."""
        before = self.page.evaluate("selftrainWatcher.last.session")
        self._rerun_by(lambda: self.page.evaluate("expired => dropConnection(expired)", expired))
        assert (self.page.evaluate("selftrainWatcher.last.session") != before) == expired
        return self

    def from_its_link_alone(self):
        """Have a new session draw the page, with nothing remembered. It saves loading the scripts again."""
        self.page.evaluate(_FORGET)
        self.reconnect(expired=True).page.wait_for_function(_DRAWN_AGAIN)
        return self

    def _rerun_by(self, action):
        last = self.page.evaluate("JSON.stringify(selftrainWatcher.last)")
        action()
        self.page.wait_for_function("last => JSON.stringify(selftrainWatcher.last) !== last", arg=last)
        return self.settle()

    def load_preset(self, name):
        self.page.get_by_role("combobox", name="Preset").click()
        return self.acting(self.page.get_by_role("option", name=name).click)

    def hold(self, key, pixels):
        """Drag a slider without letting go, and return the value that it shows."""
        thumb = self.control(key).get_by_test_id("stSliderThumbValue")
        box = thumb.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] + 7
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, y, steps=4)
        return float(thumb.inner_text().replace(",", ""))

    def acting(self, action):
        """Do something that changes the link, and wait for the page to follow."""
        before = self.page.url
        action()
        self.page.wait_for_function("before => location.href !== before", arg=before)
        return self.settle()

    def export(self, chart, entry):
        """Open a chart's export menu, and return the button of one entry."""
        self.chart(chart).locator("summary").click()
        return self.chart(chart).get_by_role("button", name=entry)

    def download_page(self, button):
        """Return the file behind one of the buttons at the foot of the page."""
        return self.download(self.page.get_by_role("button", name=button))

    def axis_range(self, name, axis="y"):
        return (
            self.chart(name).locator(".st-chart-plot").evaluate(f"plot => plot._fullLayout.{axis}axis.range")
        )

    def download(self, button):
        with self.page.expect_download() as started:
            button.click()
        return started.value.path().read_bytes()
