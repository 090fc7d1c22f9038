"""Gateway files that staff upload or hand to `import_readings`."""

from datetime import datetime, time
from pathlib import Path

from django.urls import reverse

from core import german
from core.imports.importer import Run, Switch
from meters.gateways.receiving import receive
from meters.telegrams import files
from meters.telegrams.values import LOCAL

READ_TODAY = Switch(
    "read_today",
    "Telegramme ohne Zeitpunkt wurden heute ausgelesen",
    "date gateway telegrams that carry no time today, instead of skipping them",
)


def recognises(path: Path) -> bool:
    with path.open("rb") as stream:
        return files.format_of(stream) is not None


def load(run: Run) -> None:
    now = datetime.combine(run.today, time(12), LOCAL) if READ_TODAY.name in run.switches else None
    source = f"Datei {run.filename}"
    with run.path.open("rb") as stream:
        items = files.read(stream)
        receipt = receive(items, source=source, actor=run.actor, today=run.today, now=now)
    run.created, run.unchanged = receipt.created, receipt.unchanged
    for passed in receipt.skipped:
        run.skip(passed.line, passed.reason)
    for passed in receipt.errors:
        run.reject(passed.line, passed.reason)
    run.report("in_review", "Davon zu prüfen", receipt.in_review)
    run.report("due_values", "Zusätzliche Stichtagswerte", receipt.due_values)
    run.report("unknown_meters", "Unbekannte Zähler", len(receipt.unknown))
    if receipt.faulty:
        count = german.counted(len(receipt.faulty), "Zähler meldet", "Zähler melden")
        run.note(f"{count} einen Fehler.")
        run.link("Zählerstörungen", reverse("meters:faults"))
    if receipt.superseded:
        count = german.counted(receipt.superseded, "früheres Telegramm", "frühere Telegramme")
        run.note(f"Je Zähler und Tag zählt der letzte Stand (nicht gebraucht: {count}).")
    if receipt.in_review:
        run.link("Stände prüfen", reverse("meters:review"))
    if receipt.unknown:
        run.link("Unbekannte Zähler", reverse("meters:unknown"))
    run.link("Zählerstände", reverse("meters:readings"))
