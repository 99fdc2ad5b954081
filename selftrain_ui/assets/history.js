// One history entry for each thing that the visitor does. On a change of page Streamlit pushes the new path and
// the new keys one after the other, in either order, and Back would stop at the half-changed link.

if (!window.selftrainHistory) {
  window.selftrainHistory = true;
  let acted = false;
  let leaving = null; // the link of the page that is being left
  const note = ({ target }) => {
    acted = true;
    leaving = target.closest?.("a[href]") ? (leaving ?? location.href) : null;
  };
  for (const type of ["pointerup", "click", "keydown", "change"]) document.addEventListener(type, note, true);

  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url ?? "", location.href).pathname === location.pathname;
    if (samePage && (leaving || !acted)) return history.replaceState(state, title, url);
    if (leaving) history.replaceState(history.state, "", leaving);
    push(state, title, url);
    acted = false;
    leaving = null;
  };

  // A new entry straight after Back would erase those that Forward leads to.
  window.addEventListener("popstate", () => {
    acted = false;
    leaving = null;
  });
}
