"""Record the README's animation from a tour: uv run python -m docs.animate

On Start, the noise goes from none to the full amount. Forecast then goes through its first traits.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.driving import chromium
from selftrain_ui.commands import tour

TARGET = Path(__file__).with_name("dashboard.gif")
WINDOW, WIDTH, COLOURS = (1366, 720), 960, 96
REST_MS = 2200
# Each page is a link with its slider, the steps to the right that the slider takes, and the time at a stop.
PAGES = [("start?present=1#added", 10, 220), ("forecast#trait", 3, 1600)]


def frame(page: Page) -> Image.Image:
    """Wait until the charts show the current stop, and photograph the window."""
    page.wait_for_function("document.getElementById('cards').dataset.drawn")
    page.evaluate("document.activeElement.blur()")
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    return picture.resize((WIDTH, WIDTH * WINDOW[1] // WINDOW[0]), Image.Resampling.LANCZOS)


def record(page: Page) -> tuple[list[Image.Image], list[int]]:
    """Return the frames, and how many milliseconds each is shown."""
    frames, durations = [], []
    for _, steps, milliseconds in PAGES:
        frames.append(frame(page))
        for _ in range(steps):
            page.get_by_role("slider").press("ArrowRight")
            frames.append(frame(page))
        durations += [REST_MS, *[milliseconds] * (steps - 1), REST_MS]
        page.keyboard.press("PageDown")
    return frames, durations


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        file = Path(folder, "tour.html")
        if status := tour.main([*(link for link, *_ in PAGES), "--out", str(file)]):
            raise SystemExit(status)
        page = chromium(driver).new_page(viewport={"width": WINDOW[0], "height": WINDOW[1]})
        page.goto(file.as_uri())
        frames, durations = record(page)
    # With one palette for all frames, the file stores only the pixels that change.
    both_pages = Image.new("RGB", (WIDTH, 2 * frames[0].height))
    both_pages.paste(frames[len(frames) // 4])
    both_pages.paste(frames[-1], (0, frames[0].height))
    palette = both_pages.quantize(COLOURS, Image.Quantize.FASTOCTREE)
    first, *others = (one.quantize(palette=palette, dither=Image.Dither.NONE) for one in frames)
    first.save(TARGET, save_all=True, append_images=others, duration=durations, loop=0, optimize=True)
    print(f"Wrote {TARGET.name}: {len(frames)} frames, {TARGET.stat().st_size / 1000:.0f} kB")


if __name__ == "__main__":
    main()
