"""The default tour: the time that it takes to build, its size, and how quickly it changes stop in Chromium.

Every slider is moved through all its stops, with the network off. A change is timed inside the browser, from
the slider's event until the frame with the answer and the charts in sight has been painted.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import Page, sync_playwright

from selftrain_ui.commands.tour import DEFAULT_LINKS, planned
from selftrain_ui.export.tour import stops_of

from .driving import SELFTRAIN, chromium

_SWEEP = """async () => {
  const [slider, cards] = ['stop', 'cards'].map((id) => document.getElementById(id));
  const painted = async () => {
    do await new Promise(requestAnimationFrame); while (!cards.dataset.seen);
    await new Promise((resolve) => setTimeout(resolve));
  };
  const times = [];
  for (const choice of document.querySelectorAll('#choices input')) {
    choice.click();
    await painted();
    const count = Number(slider.max) + 1;
    for (let move = 0; move < count; move++) {
      await new Promise((resolve) => setTimeout(resolve, 50));
      const start = performance.now();
      slider.value = (slider.valueAsNumber + 1) % count;
      slider.dispatchEvent(new Event('input'));
      await painted();
      times.push(performance.now() - start);
    }
  }
  return times;
}"""


def build(file: Path) -> None:
    """Make the default tour in a fresh process."""
    start, before = time.perf_counter(), psutil.Process().cpu_times()
    subprocess.run([*SELFTRAIN, "tour", "--out", file, "--overwrite"], check=True, capture_output=True)
    after = psutil.Process().cpu_times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    print(f"Built in {time.perf_counter() - start:.0f} s, with {cpu:.0f} s of CPU time")


def changes_by_page(page: Page) -> dict[str, list[float]]:
    """Go through the tour with Page Down, and return the milliseconds of each change of stop."""
    times: dict[str, list[float]] = {}
    while True:
        page.wait_for_function("document.getElementById('cards').dataset.drawn")
        if page.locator("#stop").is_visible():
            times.setdefault(page.locator("#menu summary").inner_text(), []).extend(page.evaluate(_SWEEP))
        address = page.url
        page.keyboard.press("PageDown")
        if page.evaluate("location.href") == address:
            return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--file", type=Path, help="where to keep the tour; one that is there is not built again"
    )
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        file = (parser.parse_args().file or Path(folder, "tour.html")).resolve()
        if not file.exists():
            build(file)
        print(f"{file.stat().st_size / 1e6:.1f} MB, {len(stops_of(planned(DEFAULT_LINKS)))} stops")
        page = chromium(playwright).new_page(viewport={"width": 1366, "height": 768}, offline=True)
        page.goto(f"{file.as_uri()}#start")
        page.wait_for_function("document.getElementById('cards').dataset.seen")
        print(f"The first chart is drawn after {page.evaluate('performance.now()'):.0f} ms")
        times = changes_by_page(page)
    for name, values in (times | {"All": [t for one in times.values() for t in one]}).items():
        median, high, slowest = np.percentile(values, [50, 95, 100])
        print(
            f"{name}: {len(values)} changes, median {median:.0f} ms, 95th percentile {high:.0f} ms, slowest "
            f"{slowest:.0f} ms, {np.mean(np.array(values) <= 100):.1%} within 100 ms"
        )


if __name__ == "__main__":
    main()
