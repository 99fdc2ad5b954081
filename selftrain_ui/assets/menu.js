// A chart's export menu. Images are made here. The server builds every other export, when it is asked for.

const IMAGES = { png: "PNG image", svg: "SVG image" };

function save(name, href) {
  Object.assign(document.createElement("a"), { download: name, href }).click();
}

// The image has the light theme, the axes as they stand on the page, and the settings under its title.
async function saveImage(root, format) {
  const { title, note, caption, file, spec: shown } = root.state;
  const spec = structuredClone(shown);
  const subtitle = [note, caption].filter(Boolean).join("<br>");
  spec.layout.title = { text: title, x: 0.01, y: 0.95, yanchor: "top", subtitle: { text: subtitle, font: { size: 12 } } };
  spec.layout.margin.t = 100 + 16 * subtitle.split("<br>").length;
  spec.layout.paper_bgcolor = "white";
  if (spec.layout.meta?.legendOffPage) spec.layout.showlegend = true;
  const canvas = document.body.appendChild(document.createElement("div"));
  canvas.style = "position: fixed; left: -2000px; width: 900px; height: 560px";
  canvas.memory = { axes: { ...root.querySelector(".st-chart-plot").memory?.axes }, places: [], refits: 0 };
  try {
    await drawChart(canvas, spec, { revision: root.state.revision });
    save(`${file}.${format}`, await Plotly.toImage(canvas, { format, width: 900, height: 560, scale: format === "png" ? 2 : 1 }));
  } finally {
    Plotly.purge(canvas);
    canvas.remove();
  }
}

function choose(root, kind) {
  const code = root.querySelector("pre");
  if (kind in IMAGES) saveImage(root, kind);
  else if (kind === "refit") refitAxes(root.querySelector(".st-chart-plot"));
  else if (kind === "python" && !code.hidden) code.hidden = true;
  else root.ask((root.request = { kind, id: Math.random().toString(36).slice(2) }));
}

// The server repeats an export until the request is withdrawn, so that no overtaking update can lose it.
function receiveExport(root, { id, name, type, text }) {
  if (root.request?.id !== id) return;
  root.ask((root.request = null));
  if (name) {
    const url = URL.createObjectURL(new Blob([text], { type }));
    save(name, url);
    setTimeout(() => URL.revokeObjectURL(url), 10000);
  } else {
    const code = Object.assign(root.querySelector("pre"), { textContent: text, hidden: false });
    code.focus();
    getSelection().selectAllChildren(code);
  }
}

function setUpMenu(root) {
  const menu = root.querySelector("details");
  const close = () => {
    menu.open = false;
    menu.querySelector("summary").focus();
  };
  menu.querySelector("summary").onclick = () => {
    const entries = Object.entries({ ...IMAGES, ...root.state.exports, refit: "Fit the axes to the data" });
    const buttons = entries.map(([kind, textContent]) =>
      Object.assign(document.createElement("button"), { textContent, onclick: () => (close(), choose(root, kind)) }),
    );
    menu.querySelector("div").replaceChildren(...buttons);
  };
  menu.addEventListener("keydown", ({ key }) => key === "Escape" && close());
  menu.addEventListener("focusout", ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget) && (menu.open = false));
}

document.addEventListener("pointerdown", ({ target }) => {
  for (const menu of document.querySelectorAll(".st-chart-menu[open]")) menu.open = menu.contains(target);
});
