// A tour's cards. Charts in sight are drawn at once, and the others when the slider rests or they scroll into sight.

// Stops share the opening stop's y axis unless they would flatten it, or be flattened by it.
const TALLEST_SHARED = 2; // times the opening stop's range
const SHORTEST_SHARED = 0.02; // of the shared range
const REST_MS = 250;
const SHARE_IN_SIGHT = 0.3; // of a chart's height. One that shows less waits, and is pale until it is drawn.
const CARD_MARKUP = '<h2></h2><div class="st-chart-plot" role="img"></div><p class="st-chart-note"></p><div class="text"></div>';

const cardsBox = document.getElementById("cards");
const boxes = new Map();
let showings = 0;

// All stops are known, so an axis can be fixed in advance, and only the curves move.
function shareAxis(stops, { name, spec: first }) {
  const rangeOf = (spec) => spec && canHold(spec, "y") && rangesOf(spec, "y")?.wanted;
  const meaning = ({ layout: { yaxis } }) => `${yaxis.type} ${yaxis.title?.text}`;
  const height = ([low, high]) => high - low;
  if (!rangeOf(first)) return;
  const tallest = TALLEST_SHARED * height(rangeOf(first));
  const specs = stops
    .map((stop) => stop.rows.flat().find((card) => card.name === name)?.spec)
    .filter((spec) => rangeOf(spec) && meaning(spec) === meaning(first) && height(rangeOf(spec)) <= tallest);
  const ends = specs.flatMap(rangeOf);
  const shared = [Math.min(...ends), Math.max(...ends)];
  for (const spec of specs) {
    if (height(rangeOf(spec)) >= SHORTEST_SHARED * height(shared)) spec.layout.yaxis.range = shared;
  }
}

// What the page shows at each of a slider's stops.
function stopsOf(slider) {
  if (!slider.unpacked) {
    slider.unpacked = slider.stops.map((stop) => unpack(stop.page));
    for (const card of slider.unpacked[slider.opening].rows.flat()) shareAxis(slider.unpacked, card);
  }
  return slider.unpacked;
}

function setHtml(element, html) {
  if (element.shownHtml !== html) element.innerHTML = element.shownHtml = html;
}

function setChildren(parent, children) {
  const isSame = children.length === parent.children.length && children.every((child, i) => child === parent.children[i]);
  if (!isSame) parent.replaceChildren(...children);
}

const plotOf = (box) => box.children[1];

function isInSight(box) {
  const { top, bottom, height } = plotOf(box).getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) > SHARE_IN_SIGHT * height;
}

async function drawBox(box) {
  const plot = plotOf(box);
  if (!box.state.spec || !plot.clientWidth) return;
  box.classList.remove("waiting");
  const spec = themed(box);
  const look = JSON.stringify([spec, plot.clientWidth, plot.clientHeight]);
  if (look === box.look) return;
  box.look = look;
  if (plot.memory) plot.memory.axes = {}; // A stop looks the same whichever stop came before it.
  await drawChart(plot, spec, { revision: box.state.revision });
}

const drawBoxesInSight = () => Promise.all([...cardsBox.querySelectorAll(".st-chart")].filter(isInSight).map(drawBox));
const redrawOnResize = new ResizeObserver(drawBoxesInSight);
addEventListener("scroll", drawBoxesInSight, { passive: true });

function boxFor(card, revision, large) {
  if (!boxes.has(card.name)) {
    const box = Object.assign(document.createElement("section"), { id: `card-${card.name}`, className: "st-chart", innerHTML: CARD_MARKUP });
    boxes.set(card.name, box);
    redrawOnResize.observe(plotOf(box));
  }
  const box = boxes.get(card.name);
  const [heading, plot, note, text] = box.children;
  box.state = { spec: card.spec, onDark: tour.onDark, large, revision };
  box.classList.add("waiting");
  box.classList.toggle("st-chart-short", card.short);
  setHtml(heading, card.title);
  setHtml(note, card.note);
  setHtml(text, card.text);
  heading.hidden = plot.hidden = note.hidden = !card.spec;
  plot.setAttribute("aria-label", `Chart: ${heading.textContent}`);
  return box;
}

// Another page may have a chart of the same name, which must not inherit its zoom or its hidden series.
function forgetCards() {
  redrawOnResize.disconnect();
  for (const box of boxes.values()) Plotly.purge(plotOf(box));
  boxes.clear();
  cardsBox.replaceChildren();
}

// `revision` names the stop. `data-seen` takes it once the charts in sight are drawn, and `data-drawn` once all are.
async function showCards({ rows, mainRows }, revision, large) {
  const shown = large ? rows.slice(0, mainRows) : rows;
  const lines = shown.map((row, i) => {
    const line = cardsBox.children[i] ?? document.createElement("div");
    setChildren(line, row.map((card) => boxFor(card, revision, large)));
    line.classList.toggle("charts", row.some((card) => card.spec));
    return line;
  });
  setChildren(cardsBox, lines);
  const showing = ++showings;
  const isLatestAfter = (milliseconds) => new Promise((resolve) => setTimeout(() => resolve(showing === showings), milliseconds));
  delete cardsBox.dataset.seen;
  delete cardsBox.dataset.drawn;
  await drawBoxesInSight();
  if (showing === showings) cardsBox.dataset.seen = revision;
  if (!(await isLatestAfter(REST_MS))) return;
  for (const box of cardsBox.querySelectorAll(".st-chart")) {
    await drawBox(box);
    if (!(await isLatestAfter(0))) return; // A key press gets its turn between two charts.
  }
  cardsBox.dataset.drawn = revision;
}
