"use strict";

(() => {
  const form = document.querySelector("form.sheet");

  // A file over the limit is turned down here, before it costs a slow upload.
  form.addEventListener("change", ({ target }) => {
    const limit = target.dataset.megabytes;
    if (!limit) return;
    target.parentElement.querySelector(".invalid-feedback")?.remove();
    const [file] = target.files;
    const tooLarge = Boolean(file) && file.size > limit * 2 ** 20;
    target.classList.toggle("is-invalid", tooLarge);
    if (!tooLarge) return;
    const message = Object.assign(document.createElement("p"), {
      className: "invalid-feedback",
      role: "alert",
      textContent: `„${file.name}“ ist größer als ${limit} MB.`,
    });
    target.after(message);
    target.value = "";
  });

  const panel = form.querySelector(".live-check");
  if (!panel) return;
  let timer, running;

  async function check() {
    running?.abort();
    const { signal } = (running = new AbortController());
    const texts = [...new FormData(form)].filter(([, value]) => typeof value === "string");
    const request = { method: "POST", body: new URLSearchParams(texts), redirect: "error", signal };
    try {
      const response = await fetch(form.dataset.checkUrl, request);
      if (!response.ok) throw new Error(response.statusText);
      panel.innerHTML = await response.text();
    } catch {
      if (signal.aborted) return;
      // Findings about earlier input would mislead.
      panel.innerHTML = '<p class="verdict">Die Prüfung ist gerade nicht erreichbar.</p>';
    }
  }

  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(check, 400);
  });
  check();
})();
