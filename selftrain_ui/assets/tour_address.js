// A tour's pages, and the address of a place among them, such as #theory?h2=0.5 or #lessons?lesson=cancel&step=3.
// A place is a page with its slider and stop and, in a lesson, the prediction and whether it has been revealed.

const tour = JSON.parse(document.getElementById("data").textContent);

// A fresh copy of a value, with each reference replaced by the shared value. Stops' pages stay packed until shown.
function unpack(value) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(unpack);
  if ("$" in value) return unpack(tour.shared[value.$]);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, key === "page" ? item : unpack(item)]));
}

const pages = unpack(tour.pages);
const lastPlaces = new Map(); // A page looks the same when the visitor comes back to it.

const isAsking = ({ page, reveal }) => Boolean(page.before) && !reveal;
const slidersAt = (place) => (isAsking(place) ? place.page.before : place.page.sliders);

function withSlider(place, key) {
  const slider = slidersAt(place).find((one) => one.key === key) ?? slidersAt(place)[0];
  return { ...place, slider, index: slider.opening };
}

function openingPlace(page) {
  return withSlider({ page, guess: page.lesson?.guess ?? 0, reveal: page.lesson?.reveal ?? false });
}

const placeOn = (page) => lastPlaces.get(page) ?? openingPlace(page);

function findPage({ path, place = {} }) {
  const candidates = pages.filter((page) => page.path === path);
  if (!place.lesson) place = { ...candidates.find((page) => page.lesson?.isEntrance)?.place, ...place };
  return candidates.find((page) => Object.entries(page.place).every(([key, text]) => text === (place[key] ?? text)));
}

function addressOf(place, isLarge) {
  const { page, slider, index, guess, reveal } = place;
  const [query, opening] = [new URLSearchParams(page.place), openingPlace(page)];
  if (guess !== opening.guess) query.set("guess", guess);
  if (reveal !== opening.reveal) query.set("reveal", Number(reveal));
  if (slider !== slidersAt(place)[0] || index !== slider.opening) query.set(slider.key, slider.stops[index].value);
  if (isLarge !== pages[0].large) query.set("present", Number(isLarge));
  return `#${page.path}${String(query) && "?"}${query}`;
}

// Returns the place, and the parts of the address that this file cannot show.
function readAddress(hash) {
  const [path, ...rest] = hash.slice(1).split("?");
  const query = Object.fromEntries(new URLSearchParams(rest.join("?")));
  const flag = (key, otherwise) => (key in query ? ["1", "true"].includes(query[key]) : otherwise);
  const isLarge = flag("present", pages[0].large);
  const page = path ? findPage({ path, place: { ...query } }) : pages[0];
  if (!page) return { place: openingPlace(pages[0]), isLarge, missing: [hash] };

  let place = openingPlace(page);
  if (page.before) {
    const guess = query.guess in page.lesson.marked ? Number(query.guess) || 0 : place.guess;
    place = withSlider({ page, guess, reveal: flag("reveal", place.reveal) });
  }
  const known = ["present", ...Object.keys(page.place), ...(page.lesson ? ["guess", "reveal"] : [])];
  const missing = [];
  let hasMoved = false;
  for (const [key, text] of Object.entries(query).filter(([key]) => !known.includes(key))) {
    const slider = slidersAt(place).find((one) => one.key === key);
    const index = slider?.stops.findIndex(({ value }) => value === text || (text && Number(value) === Number(text))) ?? -1;
    if (index < 0 || (hasMoved && index !== slider.opening)) missing.push(`${key}=${text}`);
    else if (!hasMoved) [place, hasMoved] = [{ ...place, slider, index }, index !== slider.opening];
  }
  return { place, isLarge, missing };
}
