from datetime import date

from core import german
from core.jobs import Progress, Result, task
from networks.models import Supplier
from payments.bookkeeping import exports, unbilled
from payments.bookkeeping.models import DatevExport


@task("payments.write_datev", "DATEV-Datei erstellen")
def write_datev(progress: Progress, *, export_id: int) -> Result:
    export = DatevExport.objects.get(pk=export_id)
    exports.write(export, actor=progress.actor)
    counted = german.counted(export.count, "Buchungssatz", "Buchungssätze")
    return Result(f"{counted} exportiert.", export.get_absolute_url())


@task("payments.report_unbilled", "Nicht abgerechneten Verbrauch ermitteln")
def report_unbilled(progress: Progress, *, supplier_id: int, day: str) -> Result:
    report = unbilled.make_report(
        Supplier.objects.get(pk=supplier_id),
        date.fromisoformat(day),
        actor=progress.actor,
        progress=progress.update,
    )
    return Result("Die Abgrenzung ist berechnet.", report.get_absolute_url())
