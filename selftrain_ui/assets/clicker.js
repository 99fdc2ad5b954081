// In presentation mode, a clicker's keys turn the page or a lesson's step. Presses wait in a queue, because the
// next page's links do not exist until it has been drawn.

const DIRECTIONS = { PageDown: "→", ArrowRight: "→", PageUp: "←", ArrowLeft: "←" }; // the arrow in the link's text
const USES_ARROWS = "input, textarea, [role=slider], [role=radio], [role=radiogroup], [role=menu], [role=application], .st-table, pre";
const LONGEST_TURN_MS = 20000; // Presses that have waited for longer are dropped.

function turnerFor(direction) {
  const lessonButton = document.querySelector(direction === "→" ? ".st-key-main button" : ".st-key-back button");
  const links = [...document.querySelectorAll(".st-key-path a")];
  return lessonButton ?? links.find((link) => link.textContent.includes(direction));
}

async function waitUntil(condition) {
  const deadline = performance.now() + LONGEST_TURN_MS;
  while (!condition() && performance.now() < deadline) await new Promise((resolve) => setTimeout(resolve, 30));
  return condition();
}

async function turnPages(presses) {
  const isDrawn = () => document.querySelector(".stApp").dataset.testScriptState === "notRunning";
  while (presses.length && (await waitUntil(isDrawn))) {
    const [turner, before] = [turnerFor(presses[0]), location.href];
    if (turner && !turner.disabled) {
      turner.click();
      if (!(await waitUntil(() => location.href !== before && isDrawn()))) break;
    }
    presses.shift();
  }
  presses.length = 0;
}

// Page Up and Page Down always turn. The arrows do unless the focused control uses them.
function followClicker(watcher) {
  if (watcher.presses) return;
  watcher.presses = [];
  const press = (event) => {
    const { key, target, repeat, altKey, ctrlKey, metaKey, shiftKey } = event;
    if (!DIRECTIONS[key] || altKey || ctrlKey || metaKey || shiftKey || !watcher.state.turnsPages) return;
    if (key.startsWith("Arrow") && target.closest?.(USES_ARROWS) && target.type !== "checkbox") return;
    event.preventDefault();
    event.stopPropagation();
    if (repeat && watcher.presses.length) return; // Pages stop turning when a held key is let go.
    if (watcher.presses.push(DIRECTIONS[key]) === 1) turnPages(watcher.presses);
  };
  document.addEventListener("keydown", press, true);
}
