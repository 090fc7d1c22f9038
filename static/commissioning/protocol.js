// The protocol is filled in where the connection is weakest. Every change is kept on the device
// until the server has confirmed the protocol, and sending is tried again until it gets through.

const CACHE = "protocol-pages";
const RETRY_MS = 15_000;
const PATIENCE_MS = 180_000;
const PHOTO_SIDE = 1600;

const database = new Promise((resolve, reject) => {
  const request = indexedDB.open("heatcrm-protocols");
  request.onupgradeneeded = () => request.result.createObjectStore("drafts");
  request.onsuccess = () => resolve(request.result);
  request.onerror = () => reject(request.error);
});

async function withDrafts(act) {
  const transaction = (await database).transaction("drafts", "readwrite");
  const request = act(transaction.objectStore("drafts"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

async function forget(key) {
  await Promise.allSettled([
    ...[key, `${key}/photos`].map((name) => withDrafts((drafts) => drafts.delete(name))),
    window.caches?.open(CACHE).then((cache) => cache.delete(location.pathname)),
  ]);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Lets the page load again without a connection. Browsers allow this over HTTPS only.
async function keepPage(workerUrl) {
  if (!navigator.serviceWorker) return;
  await navigator.serviceWorker.register(workerUrl);
  const parts = [...document.querySelectorAll("script[src], link[href], img[src^='/']")];
  const cache = await caches.open(CACHE);
  await cache.addAll(new Set([location.href, ...parts.map((part) => part.src || part.href)]));
}

async function shrink(file) {
  const picture = await createImageBitmap(file);
  const scale = Math.min(1, PHOTO_SIDE / Math.max(picture.width, picture.height));
  const canvas = element("canvas", { width: picture.width * scale, height: picture.height * scale });
  const context = canvas.getContext("2d");
  context.fillStyle = "#fff";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(picture, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/jpeg", 0.8);
}

function asJpeg(dataUrl) {
  const bytes = Uint8Array.from(atob(dataUrl.split(",")[1]), (letter) => letter.charCodeAt(0));
  return new Blob([bytes], { type: "image/jpeg" });
}

function setUpPad(pad) {
  const canvas = pad.querySelector("canvas");
  const input = pad.querySelector("input[type=hidden]");
  const context = Object.assign(canvas.getContext("2d"), {
    lineWidth: 4, lineCap: "round", lineJoin: "round", strokeStyle: "#14305a",
  });
  const place = (event) => {
    const scale = canvas.width / canvas.clientWidth;
    return [event.offsetX * scale, event.offsetY * scale];
  };
  const store = (value) => {
    input.value = value;
    input.dispatchEvent(new Event("input", { bubbles: true }));
  };
  let last = null;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    last = place(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!last) return;
    context.beginPath();
    context.moveTo(...last);
    context.lineTo(...(last = place(event)));
    context.stroke();
  });
  canvas.addEventListener("lostpointercapture", () => {
    last = null;
    store(canvas.toDataURL("image/png"));
  });
  pad.querySelector("button").addEventListener("click", () => {
    context.clearRect(0, 0, canvas.width, canvas.height);
    store("");
  });
  if (input.value) {
    const drawn = element("img", { src: input.value });
    drawn.addEventListener("load", () => context.drawImage(drawn, 0, 0));
  }
}

async function run(form) {
  const key = form.dataset.protocol;
  const [status, errorBox, button] = ["status", "errors", "send"].map((name) =>
    form.querySelector(`[data-${name}]`),
  );
  const inputs = [...form.elements].filter(({ name }) => name && name !== "csrfmiddlewaretoken");
  const isTick = ({ type }) => type === "radio" || type === "checkbox";
  const say = (text) => (status.textContent = text);
  const UNKEPT = "Dieses Gerät kann nichts zwischenspeichern. Bitte lassen Sie die Seite offen.";

  const read = (name) => withDrafts((drafts) => drafts.get(name)).catch(() => void say(UNKEPT));
  const draft = await read(key);
  const photos = (await read(`${key}/photos`)) ?? [];
  let waiting = draft?.waiting ?? false;
  let sending = false;
  let retry;

  async function write(name, value) {
    try {
      await withDrafts((drafts) => drafts.put(value, name));
      return true;
    } catch {
      say(UNKEPT);
      return false;
    }
  }

  function keep() {
    const filled = inputs.filter((input) => !isTick(input) || input.checked);
    const values = Object.fromEntries(filled.map(({ name, value }) => [name, value]));
    return write(key, { values, waiting });
  }

  // A change calls off a send that is waiting, so that nothing half edited goes out.
  async function changed() {
    waiting = false;
    clearTimeout(retry);
    if (await keep()) say("Auf diesem Gerät gesichert.");
  }

  function showErrors(errors) {
    form.querySelectorAll(".is-invalid").forEach((input) => input.classList.remove("is-invalid"));
    for (const { field } of errors) form.elements[field]?.classList?.add("is-invalid");
    errorBox.replaceChildren(
      ...errors.map(({ label, text }) => element("div", {}, label ? `${label}: ${text}` : text)),
    );
    errorBox.hidden = !errors.length;
    if (errors.length) errorBox.focus();
  }

  function showPhotos() {
    const items = photos.map((src, index) => {
      const remove = element("button", { type: "button", className: "btn btn-sm btn-link" }, "Entfernen");
      remove.addEventListener("click", () => {
        photos.splice(index, 1);
        photosChanged();
      });
      return element("li", {}, element("img", { src, alt: `Foto ${index + 1}` }), remove);
    });
    form.querySelector(".photos").replaceChildren(...items);
  }

  async function photosChanged() {
    if (await write(`${key}/photos`, photos)) await changed();
    showPhotos();
  }

  async function addPhotos({ target }) {
    const errors = [];
    button.disabled = true;
    for (const file of [...target.files]) {
      if (photos.length >= Number(form.dataset.mostPhotos)) {
        errors.push({ text: `Mehr als ${form.dataset.mostPhotos} Fotos gehen nicht.` });
        break;
      }
      try {
        photos.push(await shrink(file));
      } catch {
        errors.push({ text: `„${file.name}“ ist kein Foto, das dieses Gerät lesen kann.` });
      }
    }
    target.value = "";
    await photosChanged();
    button.disabled = false;
    showErrors(errors);
  }

  function post() {
    const body = new FormData(form);
    // After a new sign-in the page's token is stale, but the cookie's is not.
    const token = document.cookie.match(/(?:^|; )(?:__Host-)?csrftoken=([^;]+)/)?.[1];
    if (token) body.set("csrfmiddlewaretoken", token);
    photos.forEach((photo, index) => body.append("photos", asJpeg(photo), `foto-${index + 1}.jpg`));
    return fetch(location.pathname, { method: "POST", body, signal: AbortSignal.timeout(PATIENCE_MS) });
  }

  async function send() {
    if (sending) return;
    clearTimeout(retry);
    sending = waiting = button.disabled = true;
    showErrors([]);
    await keep();
    say("Wird gesendet …");
    const response = await post().catch(() => null);
    const answer = await response?.json().catch(() => null);
    if (answer?.next) {
      await forget(key);
      return location.assign(answer.next);
    }
    sending = button.disabled = false;
    if (answer?.errors) {
      await changed();
      showErrors(answer.errors);
    } else if (response?.redirected || response?.status === 403) {
      say("Bitte laden Sie die Seite neu und melden Sie sich an. Ihre Eingaben bleiben erhalten.");
    } else {
      const cause = response ? "Der Server konnte nicht speichern" : "Keine Verbindung";
      say(`${cause}. Das Protokoll ist auf diesem Gerät gesichert und wird gesendet, sobald es geht.`);
      if (waiting) retry = setTimeout(send, RETRY_MS);
    }
  }

  if (draft) {
    for (const input of inputs) {
      if (isTick(input)) input.checked = draft.values[input.name] === input.value;
      else input.value = draft.values[input.name] ?? input.value;
    }
    say("Ihre Eingaben von diesem Gerät sind wiederhergestellt.");
  }
  showPhotos();
  form.querySelectorAll(".pad").forEach(setUpPad);
  form.addEventListener("input", changed);
  form.querySelector("#id_photos").addEventListener("change", addPhotos);
  // The key that ends a field on a phone must not end the protocol.
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.tagName === "INPUT") event.preventDefault();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send();
  });
  window.addEventListener("online", () => waiting && send());
  button.disabled = false;
  if (waiting) send();
  // Without a worker only the reload in a dead spot fails; what was typed is kept all the same.
  keepPage(form.dataset.worker).then(() => (form.dataset.offline = "ready"), () => {});
}

const form = document.querySelector("[data-protocol]");
const signed = document.querySelector("[data-signed]");
if (form) run(form);
else if (signed) forget(signed.dataset.signed);
