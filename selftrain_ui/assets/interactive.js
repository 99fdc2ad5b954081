// The slider and the play button of an interactive file. It shares a scope with axes.js and plot.js.

const MILLISECONDS_AT_A_STOP = 800;
// Stops share the opening stop's y axis unless they would flatten it, or be flattened by it.
const TALLEST_SHARED = 4; // times the opening stop's range
const SHORTEST_SHARED = 0.02; // of the shared range

const { opening, stops, traces } = JSON.parse(document.getElementById("data").textContent);
for (const { spec } of stops.flatMap((stop) => stop.cards)) {
  if (spec) spec.data = spec.data.map((number) => traces[number]); // Stops share the traces that they have in common.
}
const [slider, playButton, answers, cards] = ["stop", "play", "answers", "cards"].map((id) => document.getElementById(id));
const boxes = new Map();
let timer = null;

// All stops are known, so an axis can be fixed in advance, and only the curves move.
function shareAxis({ name, spec: first }) {
  const rangeOf = (spec) => spec && canHold(spec, "y") && rangesOf(spec, "y")?.wanted;
  const meaning = ({ layout: { yaxis } }) => `${yaxis.type} ${yaxis.title?.text}`;
  const height = ([low, high]) => high - low;
  if (!rangeOf(first)) return;
  const tallest = TALLEST_SHARED * height(rangeOf(first));
  const specs = stops
    .map((stop) => stop.cards.find((card) => card.name === name)?.spec)
    .filter((spec) => rangeOf(spec) && meaning(spec) === meaning(first) && height(rangeOf(spec)) <= tallest);
  const ends = specs.flatMap(rangeOf);
  const shared = [Math.min(...ends), Math.max(...ends)];
  for (const spec of specs) {
    if (height(rangeOf(spec)) >= SHORTEST_SHARED * height(shared)) spec.layout.yaxis.range = shared;
  }
}

function boxFor(name) {
  if (!boxes.has(name)) {
    const innerHTML = '<h2></h2><div class="chart" role="img"></div><div class="text"></div>';
    boxes.set(name, Object.assign(document.createElement("section"), { id: `card-${name}`, innerHTML }));
  }
  return boxes.get(name);
}

async function show() {
  const index = slider.valueAsNumber;
  const stop = stops[index];
  const output = Object.assign(document.querySelector("output"), { innerHTML: stop.label });
  slider.ariaValueText = output.textContent;
  [...answers.children].forEach((answer, i) => (answer.ariaCurrent = i === index));
  const shown = stop.cards.map((card) => boxFor(card.name));
  if (shown.length !== cards.children.length || shown.some((box, i) => box !== cards.children[i])) {
    cards.replaceChildren(...shown);
  }
  const drawings = stop.cards.map(({ name, wide, title, spec, text }) => {
    const [heading, plot, caption] = boxFor(name).children;
    boxFor(name).classList.toggle("wide", wide);
    heading.innerHTML = title;
    caption.innerHTML = text;
    heading.hidden = plot.hidden = !spec;
    plot.ariaLabel = `Chart: ${heading.textContent}`;
    if (plot.memory) plot.memory.axes = {}; // A stop looks the same whichever stop came before it.
    return spec && drawChart(plot, structuredClone(spec), { revision: String(index) });
  });
  await Promise.all(drawings);
  cards.dataset.drawn = index;
}

function pause() {
  clearInterval(timer);
  timer = null;
  playButton.textContent = "Play";
}

function advance() {
  slider.value = (slider.valueAsNumber + 1) % stops.length;
  show();
}

playButton.onclick = () => {
  if (timer) return pause();
  playButton.textContent = "Pause";
  timer = setInterval(advance, MILLISECONDS_AT_A_STOP);
  advance();
};
slider.oninput = () => (pause(), show());
addEventListener("resize", show);

answers.innerHTML = stops.map(({ answer, notice }) => `<p><b>${answer}</b> ${notice}</p>`).join("");
stops[opening].cards.forEach(shareAxis);
slider.value = opening;
show();
