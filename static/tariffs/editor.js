"use strict";

// The server lays the fields out anew. What was typed or unfolded meanwhile must survive that.
{
  const controls = () => [...document.querySelectorAll("#fields [name][id]")];
  const state = (control) => (control.type === "checkbox" ? control.checked : control.value);
  let sent = new Map();
  let typed = [];
  let unfolded = [];

  document.addEventListener("htmx:beforeRequest", ({ detail }) => {
    if (detail.target.id === "fields") sent = new Map(controls().map((one) => [one.id, state(one)]));
  });
  document.addEventListener("htmx:beforeSwap", ({ detail }) => {
    if (detail.target.id !== "fields") return;
    typed = controls().filter((one) => sent.get(one.id) !== state(one));
    unfolded = [...document.querySelectorAll("#fields details[open]")].map((one) => one.id);
  });
  document.addEventListener("htmx:afterSwap", ({ target }) => {
    if (target.id !== "fields") return;
    for (const id of unfolded) document.getElementById(id)?.setAttribute("open", "");
    for (const old of typed) {
      const control = document.getElementById(old.id);
      if (!control) continue;
      // A month keeps its name, while its value counts from the adjustment date.
      const same = [...(control.options ?? [])].find((one) => one.text === old.selectedOptions?.[0]?.text);
      if (old.type === "checkbox") control.checked = old.checked;
      else control.value = (same ?? old).value;
    }
  });
}
