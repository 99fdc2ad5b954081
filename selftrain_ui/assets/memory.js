// The tab keeps the settings that its link does not hold, and hands them to the session that follows a reload or
// a lost connection. A link that is opened anew starts from nothing, so it means the same to everyone.

function keepMemory(watcher, session, { values, recalled }, send) {
  const isReturn = watcher.hasSaved || performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  try {
    const saved = JSON.parse(sessionStorage.getItem("selftrain"));
    const isNews = saved && saved.session !== session && JSON.stringify(saved.values) !== JSON.stringify(values);
    if (isReturn && isNews && !recalled) return send(saved.values);
    sessionStorage.setItem("selftrain", JSON.stringify({ session, values }));
    watcher.hasSaved = true;
  } catch {
    // The browser forbids storage, so only the link is kept.
  }
}

// The server may have forgotten the visitor while the connection was down. Unless the page is run again at once,
// the new session would miss the next move, or the whole link if that move is a change of page.
function rerunOnReconnection(watcher, rerun) {
  watcher.rerun = rerun;
  if (watcher.connection) return;
  const app = document.querySelector(".stApp");
  watcher.connection = new MutationObserver(() => app.dataset.testConnectionState === "CONNECTED" && watcher.rerun());
  watcher.connection.observe(app, { attributeFilter: ["data-test-connection-state"] });
}
