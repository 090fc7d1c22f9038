from django.utils import timezone

from billing.documents.operations import queue_missing
from core import german
from core.jobs import Progress, Result, every, task


@every(minutes=60)
@task("billing.sweep_pdfs", "Fehlende Rechnungsdateien suchen", background=True)
def sweep_pdfs(progress: Progress) -> Result:
    return Result(
        f"{german.counted(queue_missing(timezone.now()), 'Rechnung', 'Rechnungen')} ohne Datei."
    )
