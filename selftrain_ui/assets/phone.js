// On a phone the open sidebar covers the page, so choosing a page in it closes it.

if (!window.selftrainPhone) {
  window.selftrainPhone = true;
  document.addEventListener("click", ({ target }) => {
    if (!target.closest?.('[data-testid="stSidebarNavLink"]') || !matchMedia("(max-width: 768px)").matches) return;
    document.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
  });
}
