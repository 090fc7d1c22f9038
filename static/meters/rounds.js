"use strict";

document.querySelector("[data-print]")?.addEventListener("click", () => window.print());

// Cellars have no signal. The typed value stays in its field, and the card says it is not saved.
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, ({ target }) => {
    target.querySelector(".offline")?.removeAttribute("hidden");
  });
}

// After a saved value the cursor moves on, so that a paper list can be typed without the mouse.
document.addEventListener("htmx:afterSwap", ({ target }) => {
  const next = target.querySelector(".is-invalid") ?? target.nextElementSibling?.querySelector("[name=value]");
  next?.focus();
});

// A changed date holds for the cards below it.
document.addEventListener("change", ({ target }) => {
  if (target.name !== "day") return;
  const days = [...document.querySelectorAll(".stop [name=day]")];
  for (const later of days.slice(days.indexOf(target) + 1)) later.value = target.value;
});
