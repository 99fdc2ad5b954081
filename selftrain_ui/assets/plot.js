// Draws a chart's specification into an element, in place, with held axes and placed labels.
// The dashboard and the offline reports both use it.

const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };
const CROWDED = 26; // A chart with fewer pixels than this for each point is crowded.

// Plotly matches traces by uid between drawings, which keeps a series hidden once the visitor has hidden it.
function identify(traces) {
  const seen = {};
  for (const trace of traces) {
    const name = [trace.name, trace.mode, trace.meta?.role].join("").replace(/\W/g, (c) => c.charCodeAt(0));
    seen[name] = (seen[name] ?? 0) + 1;
    trace.uid = `t${name}n${seen[name]}`;
  }
}

// Series of means that share a crowded grid take turns to show their markers, so that none covers another and
// the line under them stays visible. Their bands, hover text and exports keep every point.
function takeTurns(traces, width) {
  const grids = {};
  for (const trace of traces) {
    const isCrowded = trace.mode === "markers" && trace.meta?.errors && !trace.error_y && width < CROWDED * trace.x.length;
    if (isCrowded) (grids[trace.x] ??= []).push(trace);
  }
  for (const series of Object.values(grids).filter(({ length }) => length > 1)) {
    const period = Math.min(series.length, 4);
    series.forEach((trace, turn) => {
      trace.selectedpoints = trace.x.map((_, i) => i).filter((i) => i % period === turn % period);
      trace.unselected = { marker: { opacity: 0 } };
    });
  }
}

// The plot area's size and ranges as last drawn, with the ranges in `layout` where it sets them.
function frameOf(plot, layout = {}) {
  const drawn = plot._fullLayout;
  if (!drawn?.xaxis) return null;
  const along = (name) => ({
    range: layout[name]?.range ?? drawn[name].range,
    type: drawn[name].type,
    categories: drawn[name]._categories ?? [],
  });
  return { width: drawn._size.w, height: drawn._size.h, x: along("xaxis"), y: along("yaxis") };
}

// `spec` is changed, so pass a copy. `revision` names the settings: a zoom lasts until it changes.
// `pending` says that more simulated points are on their way.
async function drawChart(plot, spec, { revision = "", pending = false, config = {} } = {}) {
  const { data, layout } = spec;
  const memory = (plot.memory ??= { axes: {}, places: [], refits: 0 });
  memory.again = JSON.stringify([spec, { revision, pending, config }]);
  identify(data);
  takeTurns(data, plot.clientWidth);
  holdAxes(spec, memory.axes, revision, pending);
  Object.assign(layout, { width: plot.clientWidth, height: plot.clientHeight, uirevision: `${revision} ${memory.refits}` });
  if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false; // A swipe then scrolls the page.
  // The legend starts in the left margin, and so wraps less often.
  layout.legend = { ...layout.legend, uirevision: "kept", x: -46 / Math.max(layout.width - 70, 100), xanchor: "left" };
  // A margin that a long legend or long tick labels have widened stays wide, so that the plot area stays put.
  if (memory.margin?.width === layout.width) {
    for (const side of ["t", "l", "r"]) layout.margin[side] = Math.max(layout.margin[side], memory.margin[side]);
  }

  const expected = frameOf(plot, layout);
  if (expected) placeLabels(spec, expected, memory.places);
  const isFirst = !plot._fullLayout;
  const drawing = (memory.drawing = Plotly.react(plot, { data, layout, config: { ...CONFIG, ...config } }));
  await drawing;
  if (isFirst) plot.on?.("plotly_doubleclick", () => refitAxes(plot));
  const actual = memory.drawing === drawing && frameOf(plot);
  if (!actual) return;
  memory.margin = { ...plot._fullLayout._size, width: layout.width };
  if (layout.annotations?.length && JSON.stringify(actual) !== JSON.stringify(expected)) {
    const shifts = () => layout.annotations.flatMap(({ xshift = 0, yshift = 0 }) => [xshift, yshift]);
    const drawn = shifts();
    placeLabels(spec, actual, (memory.places = []));
    // Moving a label makes Plotly draw the whole chart again.
    const hasMoved = !expected || shifts().some((shift, i) => Math.abs(shift - drawn[i]) > 1);
    if (hasMoved) await Plotly.relayout(plot, { annotations: layout.annotations });
  }
}

// Forgets the held ranges and any zoom, so that the next drawing fits the axes to the data.
function releaseAxes(plot) {
  if (plot.memory) plot.memory = { axes: {}, places: [], refits: plot.memory.refits + 1 };
}

function refitAxes(plot) {
  const [spec, options] = JSON.parse(plot.memory.again);
  releaseAxes(plot);
  return drawChart(plot, spec, options);
}

Object.assign((window.selftrain ??= {}), { drawChart, refitAxes });
