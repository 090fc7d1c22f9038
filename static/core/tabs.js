"use strict";

// The address names the open tab, or a panel in it, so that a link, a reload and "back" find it.
function showNamedPart() {
  const part = document.getElementById(location.hash.slice(1));
  const pane = part?.closest(".tab-pane");
  if (!pane) return;
  bootstrap.Tab.getOrCreateInstance(document.getElementById(pane.getAttribute("aria-labelledby"))).show();
  if (part !== pane) part.scrollIntoView();
}

showNamedPart();
addEventListener("hashchange", showNamedPart);
document.addEventListener("shown.bs.tab", ({ target }) => history.replaceState(null, "", target.dataset.bsTarget));
