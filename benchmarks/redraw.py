"""From a move of a slider to new lines and points, in Chromium, against a page that computes nothing.

The bare page is redraw_reference.py. Both are timed inside the browser, from the key press until the
charts have been drawn for the new value: both of the bare page's, and those of ours that are listed, with
their simulated points.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, sync_playwright

from selftrain_ui.settings import forecast, shared
from selftrain_ui.settings.kinds import Number

from .driving import chromium, serving

MOVES = 4  # in each direction from the default, each to a value that has not been seen
# A link, its charts in sight that have points, and the sliders that are moved.
CASES = [
    ("theory", ["no_ld", "ld"], shared.MAIN),
    ("theory?blockwise=1", ["no_ld", "ld"], (shared.N_W, shared.RHO, shared.N_BLOCKS)),
    ("overfit", ["accuracy"], (shared.RHO_W,)),
    ("forecast", ["accuracy"], forecast.SLIDERS),
]

_MOVE = """async ([key, ours]) => {
  const plots = () => ours
    ? ours.map((name) => document.querySelector(`.st-key-chart_${name} .js-plotly-plot`))
    : [...document.querySelectorAll('.js-plotly-plot')];
  const isPoints = (trace) => trace.meta?.role === 'simulation';
  const states = () => plots().map((plot) => ours
    ? plot._fullData?.some(isPoints) && plot.closest('.st-chart').dataset.revision
    : plot._fullData?.[0].y[0]);
  const before = states(), start = performance.now();
  for (const type of ['keydown', 'keyup'])
    document.activeElement.dispatchEvent(new KeyboardEvent(type, {key, bubbles: true}));
  while (plots().length !== before.length || states().some((state, i) => !state || state === before[i])) {
    if (performance.now() - start > 60000) throw new Error('The charts did not follow the move.');
    await new Promise(requestAnimationFrame);
  }
  return performance.now() - start;
}"""


def timed_move(page: Page, selector: str, arrow: str, *, ours: list[str] | None) -> float:
    """Milliseconds for one key press. The page then finishes its full-size simulation, untimed."""
    page.bring_to_front()
    page.locator(selector).get_by_role("slider").focus()
    time = page.evaluate(_MOVE, [arrow, ours])
    page.wait_for_function("!document.querySelector('.st-chart[data-pending=true]')", timeout=120_000)
    page.wait_for_timeout(400)
    return time


def possible_moves(control: Number, arrow: str) -> int:
    """A slider cannot be moved past its last stop."""
    direction = 1 if arrow == "ArrowRight" else -1
    ahead = [stop for stop in control.stops if direction * (stop - control.default) > 0]
    return min(MOVES, len(ahead)) if control.stops else MOVES


def opened(page: Page, link: str) -> None:
    page.goto(link)
    page.locator(".js-plotly-plot").first.wait_for()
    page.wait_for_timeout(3000)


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
        ours, bare = (browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2))
        for link, charts, control in ((link, charts, c) for link, charts, sliders in CASES for c in sliders):
            times, slider = [], f'[class*="st-key-control_{control.key}--"]'
            opened(bare, f"{empty.url}/?charts=2")
            for arrow in ("ArrowLeft", "ArrowRight"):
                opened(ours, f"{app.url}/{link}")
                for _ in range(possible_moves(control, arrow)):
                    times.append(
                        [
                            timed_move(ours, slider, arrow, ours=charts),
                            timed_move(bare, "body", "ArrowLeft", ours=None),
                        ]
                    )
            mine, theirs = np.median(times, axis=0)
            print(f"{link}, {control.key}: {mine:.0f} ms against {theirs:.0f} ms, {mine / theirs:.2f}×")


if __name__ == "__main__":
    main()
