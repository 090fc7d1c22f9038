// A placeholder's button writes it into the subject or the text, whichever had the caret last.
let field = document.getElementById("id_text");

document.addEventListener("focusin", ({ target }) => {
  if (target.matches("#id_subject, #id_text")) field = target;
});

document.addEventListener("click", ({ target }) => {
  if (!target.dataset.placeholder) return;
  field.setRangeText(target.dataset.placeholder, field.selectionStart, field.selectionEnd, "end");
  field.focus();
});
