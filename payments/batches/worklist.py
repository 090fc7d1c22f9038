from collections.abc import Iterable
from datetime import date, timedelta

from django.urls import reverse

from core import german
from core.registry import Urgency, WorkItem
from core.workdays import TARGET, add_working_days
from payments.debits.models import DebitBatch
from payments.refunds.models import RefundBatch

_STATEMENT_EXPECTED = timedelta(days=2)
_LONG_OVERDUE = timedelta(days=35)
"""Even a monthly statement should have come by then."""


def open_batches(
    batches: Iterable[DebitBatch | RefundBatch], today: date, *, lead_days: int
) -> Iterable[WorkItem]:
    for batch in batches:
        amount = german.euro(batch.total)
        if today >= batch.day + (_LONG_OVERDUE if batch.submitted_on else _STATEMENT_EXPECTED):
            what = (
                "noch immer nicht gebucht"
                if batch.submitted_on
                else "nicht als eingereicht vermerkt"
            )
            yield WorkItem(
                f"{batch} über {amount} ist {what}",
                batch.get_absolute_url(),
                Urgency.BLOCKED,
                "Hat die Bank ihn ausgeführt, lesen Sie den Kontoauszug ein. Sonst verwerfen Sie "
                "ihn: Bis dahin kommen seine Posten in keinen neuen Lauf und in keine Mahnung.",
                due=batch.day,
            )
        elif today >= batch.day + _STATEMENT_EXPECTED:
            yield WorkItem(
                f"Kontoauszug zum {batch} einlesen",
                reverse("core:import-upload", args=["kontoauszug"]),
                detail=f"{amount} zum {german.day(batch.day)} sind noch nicht bestätigt.",
            )
        elif not batch.submitted_on:
            last_day = add_working_days(batch.day, -lead_days, TARGET)
            yield WorkItem(
                f"{batch} über {amount} bei der Bank einreichen",
                batch.get_absolute_url(),
                Urgency.BLOCKED if today > last_day else Urgency.DUE,
                due=last_day,
            )
