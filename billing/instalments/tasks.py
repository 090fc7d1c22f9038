from collections.abc import Iterator, Sequence

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from billing.instalments import letters, operations, queries
from billing.instalments.booking import book_due
from billing.instalments.models import Adjustment, Plan
from contracts.queries import on_tariff
from core import german
from core.access import visible
from core.chunks import chunks
from core.jobs import Progress, Result, daily, enqueue, task


def _with_progress(ids: Sequence[int], progress: Progress) -> Iterator[Sequence[int]]:
    done = 0
    for chunk in chunks(ids):
        progress.update(done, len(ids))
        yield chunk
        done += len(chunk)


def _result(message: str) -> Result:
    return Result(message, reverse("billing:plans"))


def _plans(count: int) -> str:
    return german.counted(count, "Abschlagsplan", "Abschlagspläne")


@daily(hour=4)
@task("billing.book_instalments", "Fällige Abschläge buchen")
def book_instalments(progress: Progress) -> Result:
    ids = set(visible(Plan.objects.all(), progress.actor).values_list("contract_id", flat=True))
    count = book_due(
        today=timezone.localdate(), contract_ids=ids, actor=progress.actor, progress=progress.update
    )
    message = f"{german.counted(count, 'Abschlag', 'Abschläge')} gebucht."
    return Result(message, reverse("billing:open-items"))


@task("billing.adjust_instalments", "Abschläge anpassen")
def adjust_instalments(progress: Progress, *, adjustment_id: int) -> Result:
    adjustment = Adjustment.objects.get(pk=adjustment_id)
    today = timezone.localdate()
    contracts = on_tariff(adjustment.tariff, max(adjustment.start, today))
    for chunk in _with_progress(sorted(contracts.values_list("pk", flat=True)), progress):
        operations.adjust(adjustment, chunk, today=today)
    enqueue(send_plan_letters)
    count = adjustment.plans.count()
    message = f"{_plans(count)} angepasst. Die Schreiben folgen."
    if (left := contracts.count() - count) > 0:
        message += (
            f" Unverändert: {german.counted(left, 'Vertrag', 'Verträge')}. Dort gibt es keinen "
            "Plan, er beruht schon auf den neuen Preisen, die Änderung ist zu klein, oder es "
            "fehlen Verbrauchswerte oder freigegebene Preise."
        )
    return _result(message)


@task("billing.plan_instalments", "Fehlende Abschlagspläne festsetzen")
def plan_instalments(progress: Progress) -> Result:
    today = timezone.localdate()
    ids = sorted(visible(queries.without_plan(today), progress.actor).values_list("pk", flat=True))
    count = sum(
        len(operations.plan_the_unplanned(chunk, today=today))
        for chunk in _with_progress(ids, progress)
    )
    enqueue(send_plan_letters)
    message = f"{_plans(count)} festgesetzt."
    if left := len(ids) - count:
        message += (
            f" Ohne Plan: {german.counted(left, 'Vertrag', 'Verträge')}. Dort sind keine Abschläge "
            "vereinbart, oder es fehlen Vergleichswerte oder freigegebene Preise."
        )
    return _result(message)


def _unannounced() -> QuerySet[Plan]:
    announced = [Plan.Origin.BILL, Plan.Origin.TAKEOVER]
    return queries.newest_plans().filter(letter__isnull=True).exclude(origin__in=announced)


@daily(hour=6)
@task("billing.send_plan_letters", "Abschlagspläne mitteilen", background=True)
def send_plan_letters(progress: Progress) -> Result:
    ids = list(_unannounced().order_by("pk").values_list("pk", flat=True))
    sent = 0
    related = ("contract__customer", "contract__supply_point__network__supplier")
    for chunk in _with_progress(ids, progress):
        for plan in _unannounced().filter(pk__in=chunk).select_related(*related):
            sent += letters.send(plan) is not None
    return _result(f"{_plans(sent)} mitgeteilt.")
