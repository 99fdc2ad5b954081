// One history entry for each thing that the visitor does. Streamlit pushes a page's bare path and then its
// keys, and Back would stop at the bare one, with every setting gone.

if (!window.selftrainHistory) {
  window.selftrainHistory = true;
  let acted = false;
  for (const type of ["pointerup", "keydown", "change"]) document.addEventListener(type, () => (acted = true), true);

  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) => {
    const samePage = new URL(url ?? "", location.href).pathname === location.pathname;
    if (samePage && !acted) history.replaceState(state, title, url);
    else push(state, title, url);
    acted = false;
  };

  // The settings are read from the link once, so Back and Forward need a fresh start.
  window.addEventListener("popstate", () => location.reload());
}
