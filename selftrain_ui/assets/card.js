// A chart on a page: its title, menu, plot and note. It follows the page's theme and size.

const PIXELS_IN_SIGHT = 60;
const PAUSE_MS = 300;
const MARKUP = `
  <div class="st-chart-head">
    <h2></h2>
    <details class="st-chart-menu"><summary>Export</summary><div></div></details>
  </div>
  <pre hidden tabindex="0" aria-label="Python that reproduces this chart"></pre>
  <div class="st-chart-plot" role="img"></div>
  <p class="st-chart-note"></p>`;

function isDark(element) {
  const [red, green, blue] = getComputedStyle(element).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384;
}

// A copy of the chart's specification in the page's colours and type.
function themed(root) {
  const { spec, onDark, large } = root.state;
  const recolour = (_, value) => (typeof value === "string" && Object.hasOwn(onDark, value) ? onDark[value] : value);
  const copy = JSON.parse(JSON.stringify(spec), isDark(root) ? recolour : undefined);
  const size = root.clientWidth < 420 ? (large ? 14 : 12) : large ? 17 : 14;
  copy.layout.font = { ...copy.layout.font, family: getComputedStyle(root).fontFamily, size };
  return copy;
}

async function draw(root) {
  const plot = root.querySelector(".st-chart-plot");
  if (!root.isConnected || !plot.clientWidth) return;
  const { pending, revision } = root.state;
  await drawChart(plot, themed(root), { revision, pending });
  Object.assign(root.dataset, { pending, revision });
  plot.removeAllListeners?.("plotly_click");
  if (root.state.clickable) plot.on?.("plotly_click", ({ points }) => root.report([points[0].x, points[0].y]));
  if (root.state.clickable) offerMapKeys(root, plot);
}

// A chart out of sight waits until its updates pause, so that those in sight follow a slider sooner.
function drawInTurn(root, plot) {
  clearTimeout(root.delayed);
  const { top, bottom } = plot.getBoundingClientRect();
  if (!plot.data || Math.min(bottom, innerHeight) - Math.max(top, 0) > PIXELS_IN_SIGHT) return draw(root);
  root.dataset.pending = true;
  root.delayed = setTimeout(draw, PAUSE_MS, root);
}

function create(parent) {
  const root = Object.assign(document.createElement("div"), { className: "st-chart", innerHTML: MARKUP });
  const plot = root.querySelector(".st-chart-plot");
  parent.replaceChildren(root);
  setUpMenu(root);
  const redraw = () => {
    if (root.isConnected) return draw(root);
    observers.forEach((observer) => observer.disconnect());
    Plotly.purge(plot);
  };
  const hasResized = () => plot.layout?.width !== plot.clientWidth || plot.layout?.height !== plot.clientHeight;
  const observers = [new ResizeObserver(() => hasResized() && redraw()), new MutationObserver(redraw)];
  observers[0].observe(plot);
  observers[1].observe(document.querySelector(".stApp"), { attributeFilter: ["class"] }); // The theme sets the class.
  return root;
}

function showChart({ parentElement, setStateValue, setTriggerValue }, state) {
  const root = parentElement.querySelector(".st-chart") ?? create(parentElement);
  const plot = root.querySelector(".st-chart-plot");
  root.report = (point) => setTriggerValue("point", point);
  root.ask = (request) => setStateValue("export", request);
  if (root.state?.file !== state.file) delete plot.memory; // Another page has a chart of the same name.
  if (root.state?.freshStarts !== state.freshStarts) releaseAxes(plot);
  if (root.state?.revision !== state.revision) root.querySelector("pre").hidden = true;
  root.state = state;
  root.querySelector("h2").innerHTML = state.title;
  root.querySelector(".st-chart-note").innerHTML = state.note;
  const title = root.querySelector("h2").textContent;
  root.querySelector("summary").setAttribute("aria-label", `Export: ${title}`);
  plot.setAttribute("aria-label", `Chart: ${title}`);
  root.classList.toggle("st-chart-clickable", state.clickable);
  root.classList.toggle("st-chart-short", state.short);
  if (state.export) receiveExport(root, state.export);
  if (state.large) keepFitted();
  drawInTurn(root, plot);
}

Object.assign(window.selftrain, { showChart });
