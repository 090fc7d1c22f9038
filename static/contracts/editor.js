"use strict";

const clauseText = document.querySelector("textarea[name=text]");

// A parameter's field shows while its placeholder stands in the text.
clauseText.addEventListener("input", () => {
  for (const field of document.querySelectorAll("[data-parameter]")) {
    field.hidden = !clauseText.value.includes(`{${field.dataset.parameter}}`);
  }
});

for (const button of document.querySelectorAll("[data-insert]")) {
  button.addEventListener("click", () => {
    const { selectionStart, selectionEnd } = clauseText;
    clauseText.setRangeText(`{${button.dataset.insert}}`, selectionStart, selectionEnd, "end");
    clauseText.focus();
    clauseText.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
