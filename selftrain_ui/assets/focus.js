// The keyboard's place. A lesson's new step takes the focus, and so does a new page if it was lost with the old.

function followPlace(last, { page, step }) {
  if (!last || (last.page === page && last.step === step)) return;
  const turned = last.page !== page;
  if (turned && document.activeElement !== document.body) return;
  const target = document.querySelector(turned ? '[data-testid="stMainBlockContainer"]' : ".st-key-step");
  if (!target) return;
  target.tabIndex = -1;
  target.focus({ preventScroll: turned });
}
