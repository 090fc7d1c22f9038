// Shows the change while a price is typed. It only informs: the server reads the price itself.
const percent = new Intl.NumberFormat("de-DE", {
  style: "percent",
  signDisplay: "exceptZero",
  minimumFractionDigits: 1,
});

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.old) return;
  const typed = target.value.trim();
  const price = Number(typed.includes(",") ? typed.replaceAll(".", "").replace(",", ".") : typed);
  const old = Number(target.dataset.old);
  const change = (price - old) / Math.abs(old);
  const isKnown = typed && Number.isFinite(change);
  target.closest("tr").querySelector("output").value = isKnown ? percent.format(change) : "";
});
