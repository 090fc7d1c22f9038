"use strict";

// Cellars have no signal. Whatever is typed stays on the device until the server has confirmed it,
// and what was to be saved is sent again until it gets through.

const CACHE = "round-pages";
const RETRY_MS = 15_000;
const PATIENCE_MS = 20_000;
const KEPT = "Keine Verbindung: Die Eingabe bleibt auf diesem Gerät und wird später gesendet.";
const REFUSED = "Nicht gespeichert. Bitte laden Sie die Seite neu und melden Sie sich an, falls nötig. Die Eingabe bleibt erhalten.";
const UNKEPT = "Keine Verbindung, und dieser Browser speichert nichts. Lassen Sie die Seite offen.";

const list = document.querySelector(".stops");
const report = document.querySelector("#unsent");
const prefix = `heatcrm-round:${location.pathname}:`;
const cardOf = (stop) => list.querySelector(`[data-stop="${stop}"]`);

// By stop: a draft { place, fields, queued, refused }, or the saved card { html, made }.
const entries = new Map();
let canStore = true;

function keep(stop, entry) {
  entry ? entries.set(stop, entry) : entries.delete(stop);
  try {
    entry ? localStorage.setItem(prefix + stop, JSON.stringify(entry)) : localStorage.removeItem(prefix + stop);
  } catch {
    canStore = false;
  }
}

function load() {
  try {
    for (const key of Object.keys(localStorage).filter((name) => name.startsWith(prefix))) {
      entries.set(key.slice(prefix.length), JSON.parse(localStorage.getItem(key)));
    }
  } catch {
    canStore = false;
  }
}

function draftOf(card, submitter) {
  const { csrfmiddlewaretoken: _, ...fields } = Object.fromEntries(new FormData(card, submitter));
  return { place: card.querySelector("h2").textContent, fields, queued: Boolean(submitter) };
}

function tell(stop, text) {
  const notice = cardOf(stop)?.querySelector(".offline");
  if (notice) Object.assign(notice, { textContent: text, hidden: !text });
}

function parsed(html) {
  return new DOMParser().parseFromString(html, "text/html").querySelector("[data-stop]");
}

function show(card) {
  const old = cardOf(card.dataset.stop);
  old ? old.replaceWith(card) : list.prepend(card);
}

// Counts what waits, and names what was refused or has no card on this page.
function summarise() {
  const drafts = [...entries].filter(([, entry]) => entry.fields);
  const waiting = drafts.filter(([, entry]) => entry.queued).length;
  const lines = drafts.filter(([stop, entry]) => !entry.queued && !cardOf(stop)).map(([stop, entry]) => {
    const line = Object.assign(document.createElement("div"), { textContent: `Nicht gespeichert: ${entry.place}, Stand ${entry.fields.value}. ` });
    for (const [label, next] of [["Speichern", { ...entry, queued: true }], ["Verwerfen", null]]) {
      const button = Object.assign(document.createElement("button"), { className: "btn btn-outline-secondary btn-sm me-2", textContent: label });
      button.addEventListener("click", () => { keep(stop, next); sendAll(); });
      line.append(button);
    }
    return line;
  });
  const refused = drafts.filter(([stop, entry]) => entry.refused && !entry.queued && cardOf(stop)).map(([, entry]) => entry.place);
  if (refused.length) lines.push(Object.assign(document.createElement("div"), { textContent: `Nicht angenommen, bitte prüfen: ${refused.join(", ")}` }));
  const count = waiting === 1 ? "1 Eingabe wartet" : `${waiting} Eingaben warten`;
  report.replaceChildren(waiting ? `${count} auf diesem Gerät. Öffnen Sie diese Seite, sobald Sie wieder Empfang haben.` : "", ...lines);
  report.hidden = !waiting && !lines.length;
}

// Returns whether the server was reached.
async function send(stop, entry) {
  let response, html;
  try {
    response = await fetch(location.pathname, {
      method: "POST",
      headers: { "HX-Request": "true", "X-CSRFToken": list.dataset.token },
      body: new URLSearchParams(entry.fields),
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    html = await response.text();
  } catch {
    return false;
  }
  if (entries.get(stop) !== entry) return true; // typed over in the meantime
  const card = response.ok ? parsed(html) : null;
  if (!card) {
    // A meter that has left the round will never be taken, but a sign-in or a restart mends the rest.
    if (response.status === 404) keep(stop, { ...entry, queued: false });
    tell(stop, REFUSED);
    return true;
  }
  const hadFocus = cardOf(stop)?.contains(document.activeElement);
  const { missed: _, ...fields } = entry.fields;
  keep(stop, "saved" in card.dataset ? { html, made: Number(card.dataset.made) } : { ...entry, fields, queued: false, refused: true });
  show(card);
  // The cursor moves on, so that a paper list can be typed without the mouse.
  if (hadFocus) (card.querySelector(".is-invalid") ?? card.nextElementSibling?.querySelector("[name=value]"))?.focus();
  return true;
}

let sending = Promise.resolve();

function sendAll() {
  sending = sending.then(async () => {
    let isReached = true;
    for (const [stop, entry] of entries) {
      if (!entry.queued) continue;
      isReached &&= await send(stop, entry);
      if (!isReached) tell(stop, canStore ? KEPT : UNKEPT);
    }
    summarise();
  });
}

function restore() {
  for (const [stop, entry] of entries) {
    const card = cardOf(stop);
    if (entry.html) {
      // Only a stored copy of the page is older than what was saved.
      if (entry.made < Number(list.dataset.made)) keep(stop, null);
      else if (card) show(parsed(entry.html));
    } else if (card?.elements.value) {
      card.elements.value.value = entry.fields.value;
      card.elements.day.value = entry.fields.day;
    }
  }
}

// A stored copy of the page may be from an earlier day, and must not date readings back.
function catchUpWithToday() {
  const now = new Date();
  if (now.toLocaleDateString("sv-SE") <= list.dataset.day) return;
  const today = now.toLocaleDateString("de-DE", { day: "2-digit", month: "2-digit", year: "numeric" });
  for (const day of list.querySelectorAll("[name=day]")) {
    if (day.value === day.defaultValue && !entries.get(day.form.dataset.stop)?.fields) day.value = today;
  }
}

// Lets the page load again without a connection. Browsers allow this over HTTPS only.
async function keepPage() {
  if (!navigator.serviceWorker) return;
  const parts = [...document.querySelectorAll("script[src], link[href], img[src^='/']")];
  const cache = await caches.open(CACHE);
  await cache.addAll(new Set([location.href, ...parts.map((part) => part.src || part.href)]));
  await navigator.serviceWorker.register(`${location.pathname}?offline=1`);
  await navigator.serviceWorker.ready;
  document.querySelector("[data-offline]").hidden = false;
}

list.addEventListener("input", ({ target }) => {
  const { form } = target;
  keep(form.dataset.stop, form.elements.value.value.trim() ? draftOf(form) : null);
  tell(form.dataset.stop, "");
});

// A changed date holds for the empty cards below it.
list.addEventListener("change", ({ target }) => {
  if (target.name !== "day") return;
  const days = [...list.querySelectorAll("[name=day]")];
  for (const later of days.slice(days.indexOf(target) + 1)) {
    if (!entries.get(later.form.dataset.stop)?.fields) later.value = target.value;
  }
});

list.addEventListener("submit", (event) => {
  event.preventDefault();
  const card = event.target;
  keep(card.dataset.stop, draftOf(card, event.submitter ?? card.querySelector("button")));
  sendAll();
});

load();
restore();
sendAll();
addEventListener("online", sendAll);
setInterval(() => [...entries.values()].some((entry) => entry.queued) && sendAll(), RETRY_MS);
keepPage().catch(catchUpWithToday);
