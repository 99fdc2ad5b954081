// Presentation mode: charts sized so that the page fills the screen exactly.

const SMALLEST_PLOT = 155; // in pixels

const mainBlock = () => document.querySelector('[data-testid="stMainBlockContainer"]');
const isPresenting = () => getComputedStyle(document.documentElement).getPropertyValue("--presenting") !== "";

// The page's height is linear in the plots' height once they are tall, so two trials give the height that fits.
function fitToScreen() {
  const block = mainBlock();
  if (!block || !isPresenting()) return;
  const heightWith = (plot) => (block.style.setProperty("--fitted", `${plot}px`), block.offsetHeight);
  const [lower, higher] = [heightWith(1000), heightWith(2000)];
  const rows = (higher - lower) / 1000;
  heightWith(Math.max(SMALLEST_PLOT, rows ? Math.floor(1000 - (lower - innerHeight) / rows) - 1 : 0));
}

const pageSize = new ResizeObserver(() => requestAnimationFrame(fitToScreen));
addEventListener("resize", fitToScreen);

function keepFitted() {
  pageSize.observe(mainBlock());
}
