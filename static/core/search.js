"use strict";

// The search box suggests records while somebody types, and "/" leads into it.
{
  const form = document.querySelector(".topbar [role=search]");
  const box = form.elements.q;
  const list = form.querySelector(".suggestions");
  const count = form.querySelector("[aria-live]");
  let timer, pending;

  function close() {
    clearTimeout(timer);
    pending?.abort();
    list.hidden = true;
    list.replaceChildren();
  }

  function link({ title, text, url }) {
    const made = Object.assign(document.createElement("a"), { href: url, className: "dropdown-item" });
    made.append(title, Object.assign(document.createElement("small"), { textContent: text }));
    return made;
  }

  async function suggest() {
    pending?.abort();
    pending = new AbortController();
    try {
      const query = new URLSearchParams({ q: box.value, vorschlaege: 1 });
      const { suggestions } = await (await fetch(`${form.action}?${query}`, { signal: pending.signal })).json();
      list.replaceChildren(...suggestions.map(link));
      list.hidden = !suggestions.length;
      count.textContent = suggestions.length ? "Vorschläge mit der Pfeiltaste nach unten" : "";
    } catch {
      // Typed over, offline or signed out: Enter still searches.
    }
  }

  box.addEventListener("input", () => {
    clearTimeout(timer);
    if (box.value.trim().length < 3) return close();
    timer = setTimeout(suggest, 250);
  });

  form.addEventListener("keydown", (event) => {
    const stops = [box, ...list.children];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (list.hidden || !(step || event.key === "Escape")) return;
    event.preventDefault();
    stops.at(step ? (stops.indexOf(document.activeElement) + step) % stops.length : 0).focus();
    if (!step) close();
  });

  form.addEventListener("submit", close);
  for (const kind of ["pointerdown", "focusin"]) {
    document.addEventListener(kind, ({ target }) => form.contains(target) || close());
  }

  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || event.ctrlKey || event.metaKey || event.target.closest("input, textarea, select")) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
}
