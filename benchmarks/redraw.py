"""From a moved slider to the redrawn theory, in Chromium, against a page that computes nothing.

The empty page is redraw_reference.py. Both are timed inside the browser, from the key press until every
chart has been drawn with the new value.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from .driving import chromium, serving

MOVES = 20
WARM_UP = 5

_MOVE = """async ([charts, key]) => {
  const plots = () => [...document.querySelectorAll('.js-plotly-plot')];
  const heights = () => plots().map((plot) => plot._fullData?.[0].y[0]);
  const before = heights(), start = performance.now();
  for (const type of ['keydown', 'keyup'])
    document.activeElement.dispatchEvent(new KeyboardEvent(type, {key, bubbles: true}));
  while (plots().length !== charts || heights().some((y, i) => y === undefined || y === before[i]))
    await new Promise(requestAnimationFrame);
  return performance.now() - start;
}"""


def redraw_times(pages: dict[str, Page], charts: int) -> dict[str, list[float]]:
    """The pages take turns, and each move goes to a value that has not been seen."""
    times: dict[str, list[float]] = {name: [] for name in pages}
    for _ in range(WARM_UP + MOVES):
        for name, page in pages.items():
            page.bring_to_front()
            page.get_by_role("slider").first.focus()
            times[name].append(page.evaluate(_MOVE, [charts, "ArrowLeft"]))
            page.wait_for_timeout(1800 if name == "app" else 300)  # for the simulations that the move starts
    return {name: values[WARM_UP:] for name, values in times.items()}


def main() -> None:
    reference = [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        str(Path(__file__).with_name("redraw_reference.py")),
    ]
    with (
        tempfile.TemporaryDirectory() as folder,
        serving(Path(folder, "app")) as app,
        serving(Path(folder, "reference"), reference) as empty,
        sync_playwright() as playwright,
    ):
        browser = chromium(playwright)
        for path, charts in (("", 1), ("theory", 2)):
            links = {"app": f"{app.url}/{path}", "empty": f"{empty.url}/?charts={charts}"}
            pages = {name: browser.new_page(viewport={"width": 1366, "height": 768}) for name in links}
            for name, page in pages.items():
                page.goto(links[name])
                page.locator(".js-plotly-plot").nth(charts - 1).wait_for()
            ours, theirs = (np.median(times) for times in redraw_times(pages, charts).values())
            print(f"/{path}: {ours:.0f} ms against {theirs:.0f} ms, {ours / theirs:.2f}× (target: 1.5×)")
            for page in pages.values():
                page.close()


if __name__ == "__main__":
    main()
