"use strict";

// A NumberLookupField suggests records while somebody types.
let lookupTimer;
document.addEventListener("input", ({ target }) => {
  if (!target.dataset.lookup) return;
  clearTimeout(lookupTimer);
  lookupTimer = setTimeout(async () => {
    const query = new URLSearchParams({ art: target.dataset.lookup, q: target.value });
    const response = await fetch(`/vorschlaege/?${query}`);
    if (!response.ok) return;
    if (!target.list) {
      const list = document.createElement("datalist");
      list.id = `${target.id}-vorschlaege`;
      target.after(list);
      target.setAttribute("list", list.id);
    }
    const { suggestions } = await response.json();
    target.list.replaceChildren(...suggestions.map(({ number, text }) => new Option(text, number)));
  }, 200);
});

// A double click sends a form once. The lock lifts by itself, since a download leaves the page standing.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || event.defaultPrevented) return;
  if (form.dataset.sent) return event.preventDefault();
  form.dataset.sent = "yes";
  setTimeout(() => delete form.dataset.sent, 3000);
});

document.addEventListener("htmx:configRequest", ({ detail }) => {
  detail.headers["X-CSRFToken"] = document.querySelector("[name=csrfmiddlewaretoken]")?.value;
});

// A reading round's stored page names customers. What was typed into it stays.
document.querySelector(".topbar .dropdown-menu form")?.addEventListener("submit", () => window.caches?.delete("round-pages"));

document.querySelector(".is-invalid")?.focus();
