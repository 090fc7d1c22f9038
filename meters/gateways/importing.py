"""Gateway files that staff upload or hand to `import_readings`."""

from pathlib import Path

from django.urls import reverse

from core import german
from core.imports.importer import Run
from meters.gateways.receiving import receive
from meters.telegrams import files


def recognises(path: Path) -> bool:
    with path.open("rb") as stream:
        return files.format_of(stream) is not None


def load(run: Run) -> None:
    with run.path.open("rb") as stream:
        source = f"Datei {run.filename}"
        receipt = receive(files.read(stream), source=source, actor=run.actor, today=run.today)
    run.created, run.unchanged = receipt.created, receipt.unchanged
    for passed in receipt.skipped:
        run.skip(passed.line, passed.reason)
    for passed in receipt.errors:
        run.reject(passed.line, passed.reason)
    run.report("in_review", "Davon zu prüfen", receipt.in_review)
    run.report("due_values", "Zusätzliche Stichtagswerte", receipt.due_values)
    run.report("unknown_meters", "Unbekannte Zähler", len(receipt.unknown))
    if receipt.superseded:
        count = german.counted(receipt.superseded, "früheres Telegramm", "frühere Telegramme")
        run.note(f"Je Zähler und Tag zählt der letzte Stand (nicht gebraucht: {count}).")
    if receipt.in_review:
        run.link("Stände prüfen", reverse("meters:review"))
    if receipt.unknown:
        run.link("Unbekannte Zähler", reverse("meters:unknown"))
    run.link("Zählerstände", reverse("meters:readings"))
