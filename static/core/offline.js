"use strict";

// Answers from what a page has stored of itself when the network fails or keeps silent.
const PATIENCE_MS = 8000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

async function answer(request) {
  const stored = await caches.match(request, { ignoreVary: true });
  if (!stored) return fetch(request);
  const silence = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, stored));
  return Promise.race([fetch(request).catch(() => stored), silence]);
}

self.addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(answer(event.request));
});
