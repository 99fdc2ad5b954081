// A tour's menu, slider, lessons and keys. It shares a scope with tour_address.js and tour_charts.js.

const MILLISECONDS_AT_A_STOP = 800;
const MILLISECONDS_BETWEEN_ADDRESSES = 150; // Browsers refuse an address that changes as often as a dragged slider.
const TURNS = { PageDown: 1, ArrowRight: 1, PageUp: -1, ArrowLeft: -1 };

const parts = Object.fromEntries([...document.querySelectorAll("body [id]")].map((element) => [element.id, element]));
const title = document.querySelector("h1");
const stepHeading = parts.step.querySelector("h2");
const readout = parts.slider.querySelector("output");
const textOf = (html) => Object.assign(document.createElement("p"), { innerHTML: html }).textContent;

let here = null;
let isLarge = false;
let playTimer = null;
let addressTimer = null;
let addressWrittenAt = -Infinity;

const neighbour = (by) => pages[pages.indexOf(here.page) + by];
const continuesLesson = (page, earlier) => Boolean(page.lesson && earlier?.lesson) && page.menu === earlier.menu && page.path === earlier.path;

function writeAddress() {
  clearTimeout(addressTimer);
  [addressTimer, addressWrittenAt] = [null, performance.now()];
  history.replaceState(null, "", addressOf(here, isLarge));
}

// A change within a page replaces its address, so that Back leads to the page before.
function change(place) {
  const wait = addressWrittenAt + MILLISECONDS_BETWEEN_ADDRESSES - performance.now();
  show(place);
  if (wait > 0) addressTimer ??= setTimeout(writeAddress, wait);
  else writeAddress();
}

function open(page) {
  if (!page) return;
  pause();
  parts.menu.open = false;
  if (page === here.page) return;
  if (addressTimer) writeAddress();
  show(placeOn(page));
  location.hash = addressOf(here, isLarge);
}

function followAddress() {
  if (here && location.hash === addressOf(here, isLarge) && parts.missing.hidden) return;
  pause();
  clearTimeout(addressTimer);
  addressTimer = null;
  const read = readAddress(location.hash);
  isLarge = read.isLarge;
  show(read.place, read.missing);
}

function linkTo(link, page, html) {
  link.hidden = !page;
  if (!page) return;
  setHtml(link, html);
  link.href = addressOf(openingPlace(page), isLarge);
  link.onclick = (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    open(page);
  };
}

function showMenu() {
  const firsts = pages.filter((page, i) => !continuesLesson(page, pages[i - 1]));
  const current = firsts.findLastIndex((page) => pages.indexOf(page) <= pages.indexOf(here.page));
  const links = firsts.map((page, i) => {
    const link = document.createElement("a");
    linkTo(link, page, page.lesson ? `Lesson ${page.menu}` : page.menu);
    if (i === current) link.setAttribute("aria-current", "page");
    return link;
  });
  parts.menu.querySelector("nav").replaceChildren(...links);
  setHtml(parts.menu.querySelector("summary"), links[current].innerHTML);
  parts.menu.hidden = firsts.length < 2;
  linkTo(parts.previous, firsts[current - 1], "← <span>Previous</span>");
  linkTo(parts.next, firsts[current + 1], `<span>Next: ${links[current + 1]?.innerHTML}</span> →`);
}

const radio = (name, value, label) => `<label><input type="radio" name="${name}" value="${value}"><span>${label}</span></label>`;

function check(parent, value) {
  for (const input of parent.querySelectorAll("input")) input.checked = input.value === String(value);
}

function flip() {
  pause();
  const flipped = withSlider({ ...here, reveal: !here.reveal }, here.slider.key);
  change(flipped.slider.key === here.slider.key ? { ...flipped, index: here.index } : flipped);
}

// The main button is Reveal and then Next. It stays one element, so that it keeps the keyboard's focus.
function showStep() {
  const { page, guess } = here;
  const { heading, story, question, options, marked, onward } = page.lesson;
  const isOpen = isAsking(here);
  stepHeading.innerHTML = `${page.menu} · ${heading}`;
  setHtml(parts.story, story);
  const radios = options?.map((option, i) => radio("guess", i + 1, option)).join("");
  setHtml(parts.question, isOpen ? `<fieldset><legend>${question}</legend>${radios}</fieldset>` : (marked?.[guess] ?? ""));
  check(parts.question, guess);

  const next = neighbour(1);
  const forward = next && [next.lesson && !continuesLesson(next, page) ? "Next lesson" : "Next", () => open(next)];
  const turnOver = page.before && [isOpen ? "Reveal" : "Hide", flip];
  const actions = (isOpen ? [turnOver, forward] : [forward, turnOver]).filter(Boolean);
  [parts.main, parts.other].forEach((button, i) => {
    button.hidden = !actions[i];
    if (actions[i]) [button.textContent, button.onclick] = actions[i];
  });
  parts.back.hidden = !neighbour(-1);
  linkTo(parts.onward, onward && (isOpen || !page.before) && findPage(onward), onward?.text);
}

function showSlider() {
  const { slider, index } = here;
  parts.controls.hidden = !slider.key;
  setHtml(parts.choices, slidersAt(here).map(({ key, label }) => radio("slider", key, label)).join(""));
  check(parts.choices, slider.key);
  Object.assign(parts.stop, { max: slider.stops.length - 1, value: index });
  readout.style.setProperty("--letters", Math.max(...slider.stops.map(({ label }) => label.length)));
  setHtml(readout, slider.stops[index].label);
  parts.stop.setAttribute("aria-label", textOf(slider.label));
  parts.stop.setAttribute("aria-valuetext", readout.textContent);
  setHtml(parts.fixed, isAsking(here) ? "" : slider.fixed); // A question's chart is from before the step's settings.
}

function show(place, missing = []) {
  const earlier = here;
  const { page, slider, index } = (here = place);
  const stops = stopsOf(slider);
  const stop = stops[index];
  const hasTurned = page !== earlier?.page;
  lastPlaces.set(page, place);
  if (hasTurned || place.reveal !== earlier.reveal) forgetCards();
  document.body.classList.toggle("large", isLarge);
  document.body.classList.toggle("lesson", Boolean(page.lesson));
  parts.present.setAttribute("aria-pressed", isLarge);

  setHtml(title, stop.question);
  if (pages.length > 1) document.title = `${textOf(page.menu)} · ${parts.name.textContent}`;
  setHtml(parts.answers, stops.map(({ answer }) => `<p>${answer}</p>`).join(""));
  [...parts.answers.children].forEach((answer, i) => answer.setAttribute("aria-current", i === index));
  setHtml(parts.opening, stop.opening);
  parts.missing.hidden = !missing.length;
  parts.missing.textContent = `The address asks for ${missing.join(" and ")}, which this file does not hold. It is left out.`;
  setHtml(parts.notices, stop.notices);
  setHtml(parts.aside, stop.aside);
  parts.aside.hidden = !stop.aside;
  parts.step.hidden = !page.lesson;
  if (page.lesson) showStep();
  showSlider();
  if (hasTurned) {
    showMenu();
    scrollTo(0, 0);
    if (earlier) (page.lesson ? stepHeading : title).focus({ preventScroll: true });
  }
  showCards(stop, addressOf(place, isLarge), isLarge);
}

function pause() {
  clearInterval(playTimer);
  playTimer = null;
  parts.play.textContent = "Play";
}

function play() {
  const advance = () => change({ ...here, index: (here.index + 1) % here.slider.stops.length });
  parts.play.textContent = "Pause";
  playTimer = setInterval(advance, MILLISECONDS_AT_A_STOP);
  advance();
}

// Page Down and Page Up always turn, and a step is revealed first. The arrows do unless a control uses them.
function onKey(event) {
  const { key, target, altKey, ctrlKey, metaKey, shiftKey } = event;
  if (key === "Escape" && parts.menu.open) {
    parts.menu.open = false;
    parts.menu.querySelector("summary").focus();
  }
  const by = TURNS[key];
  if (!by || altKey || ctrlKey || metaKey || shiftKey) return;
  if (key.startsWith("Arrow") && target.closest?.("input, .st-table")) return;
  const reveals = by > 0 && isAsking(here);
  if (!reveals && !neighbour(by)) return; // At either end of the tour, the keys scroll as usual.
  event.preventDefault();
  if (reveals) flip();
  else open(neighbour(by));
}

parts.play.onclick = () => (playTimer ? pause() : play());
parts.stop.oninput = () => (pause(), change({ ...here, index: parts.stop.valueAsNumber }));
parts.choices.onchange = ({ target }) => (pause(), change(withSlider(here, target.value)));
parts.question.onchange = ({ target }) => change({ ...here, guess: Number(target.value) });
parts.back.onclick = () => open(neighbour(-1));
parts.present.onclick = () => ((isLarge = !isLarge), change(here), showMenu());
parts.name.hidden = pages.length === 1;
addEventListener("pointerdown", ({ target }) => (parts.menu.open &&= parts.menu.contains(target)));
addEventListener("keydown", onKey, true);
addEventListener("hashchange", followAddress);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => show(here));
history.scrollRestoration = "manual";
followAddress();
