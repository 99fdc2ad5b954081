// Axes that hold still while a control moves, so that the curve is what moves. An axis is rescaled only when the
// data would leave it, or would fill too little of it to be read. Ranges on a log axis are in powers of ten.

const SMALLEST_SHARE = { y: 0.2, logY: 0.5, x: 0.6 }; // of the held range, that the data must fill
const ROOM_TO_GROW = 0.25; // added when the data leave, so that the next steps of a drag fit too

const widthOf = ([low, high]) => high - low;
const inAxisUnits = (axis, value) => (axis.type === "log" ? Math.log10(value) : value);

// Every value that a trace draws along one axis, with the ends of its bars and whiskers.
function valuesAlong(trace, key) {
  if (key === "y" && trace.yaxis === "y2") return [];
  const isBarLength = trace.type === "bar" && key === (trace.orientation === "h" ? "x" : "y");
  const errors = trace[`error_${key}`]?.array;
  return (trace[key] ?? []).flatMap((value, i) => {
    if (value === null) return [];
    const base = isBarLength ? (trace.base?.[i] ?? (Number(trace.base) || 0)) : 0;
    const error = errors?.[i] ?? 0;
    return [base + value - error, base + value + error, ...(isBarLength ? [base] : [])];
  });
}

// Plotly is left to scale categories, heat maps, stacked bars, and axes that are reversed or tied to another.
function canHold({ data, layout }, key) {
  const axis = layout[`${key}axis`];
  const barsStandAlong = (trace) => trace.type === "bar" && key === (trace.orientation === "h" ? "y" : "x");
  return !(
    axis.visible === false || axis.type === "category" || axis.autorange || axis.scaleanchor ||
    axis.range?.[0] > axis.range?.[1] || ["stack", "relative"].includes(layout.barmode) ||
    data.some((trace) => trace.type === "heatmap" || barsStandAlong(trace) || typeof trace[key]?.[0] === "string")
  );
}

// `needed` must be in sight, and `wanted` is the range that a fresh chart gets.
function rangesOf({ data, layout }, key) {
  const axis = layout[`${key}axis`];
  if (axis.range) return { needed: axis.range, wanted: axis.range };
  const values = data.flatMap((trace) => valuesAlong(trace, key)).map((v) => inAxisUnits(axis, v)).filter(Number.isFinite);
  if (!values.length) return null;
  const fromZero = axis.type !== "log" && (axis.rangemode === "tozero" || data.some((trace) => trace.type === "bar"));
  if (fromZero) values.push(0);
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const margin = high > low ? (high - low) * (key === "x" ? 0.03 : 0.1) : axis.type === "log" ? 0.5 : Math.abs(high) / 2 || 1;
  return { needed: [low, high], wanted: [fromZero && low === 0 ? 0 : low - margin, high + margin] };
}

function nextRange(held, { needed, wanted }, smallestShare, room) {
  if (!held) return wanted;
  const width = widthOf(wanted);
  const grown = [
    needed[0] < held[0] ? wanted[0] - (wanted[0] && room * width) : held[0],
    needed[1] > held[1] ? wanted[1] + room * width : held[1],
  ];
  return width >= smallestShare * widthOf(grown) ? grown : wanted;
}

// No R² can pass 1, so room that is only held or added stops there, unless a claimed R² needs it.
function withoutImpossibleR2({ data }, axis, key, range, { wanted }) {
  const isR2 = axis.type !== "log" && axis.title.text?.includes("R²");
  const isPossible = isR2 && data.every((trace) => valuesAlong(trace, key).every((value) => value <= 1));
  return isPossible ? [range[0], Math.min(range[1], Math.max(wanted[1], 1))] : range;
}

// Charts that ask for the same range at the same settings get the same one, so that panels keep a shared scale.
let decided = { revision: null, ranges: new Map() };

// Sets the ranges in `spec.layout`. `memory` is the chart's own record of the ranges that it showed last.
// An axis that a `pending` simulation's noisy points have stretched far goes back when the simulation has finished.
function holdAxes(spec, memory, revision, pending) {
  if (decided.revision !== revision) decided = { revision, ranges: new Map() };
  const [x, y] = ["x", "y"].map((key) => (canHold(spec, key) ? rangesOf(spec, key) : null));
  const isSquare = x && y && String(x.wanted) === String(y.wanted);
  for (const [key, ranges] of [["x", x], ["y", y]]) {
    if (!ranges) continue;
    const axis = spec.layout[`${key}axis`];
    const meaning = `${key} ${axis.type} ${axis.title.text}`;
    const last = memory[key]?.meaning === meaning ? memory[key] : null;
    const hasMoved = last?.revision !== revision;
    const isOverstretched = last && widthOf(ranges.wanted) < 0.5 * widthOf(last.range);
    const held = hasMoved || pending || (last.finished && !isOverstretched) ? last?.range : last.finished;
    const share = SMALLEST_SHARE[key === "x" && !isSquare ? "x" : axis.type === "log" ? "logY" : "y"];
    const request = `${meaning} ${pending} ${ranges.wanted}`;
    const next = (held && axis.range && decided.ranges.get(request)) || nextRange(held, ranges, share, hasMoved ? ROOM_TO_GROW : 0);
    const range = withoutImpossibleR2(spec, axis, key, next, ranges);
    decided.ranges.set(request, range);
    memory[key] = { meaning, range, revision, finished: pending ? last?.finished : range };
    axis.range = [...range];
  }
}
