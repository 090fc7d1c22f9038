from collections.abc import Iterator, Sequence

from django.urls import reverse
from django.utils import timezone

from billing.instalments import operations, queries, skips
from billing.instalments.amendments import amended_plans, follow_amendments
from billing.instalments.booking import book_due
from billing.instalments.letters import send_plan_letters
from billing.instalments.models import Adjustment, Plan, Skip
from billing.instalments.supply_changes import add_heat_to_plans
from contracts.queries import on_tariff
from core import german
from core.access import visible
from core.chunks import chunks
from core.jobs import Progress, Result, daily, enqueue, task

_NAMED = 10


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


def _some(numbers: Sequence[str]) -> str:
    more = len(numbers) - _NAMED
    return german.listed([*numbers[:_NAMED], *([f"{german.number(more)} weitere"] * (more > 0))])


@daily(hour=4)
@task("billing.book_instalments", "Fällige Abschläge buchen")
def book_instalments(progress: Progress) -> Result:
    ids = set(visible(Plan.objects.all(), progress.actor).values_list("contract_id", flat=True))
    today = timezone.localdate()
    outgrown = visible(
        queries.outgrown_plans().exclude(contract__supply_end__lt=today), progress.actor
    )
    for contract_id in list(outgrown.values_list("contract_id", flat=True)):
        add_heat_to_plans([contract_id], today=today)
    amended = visible(amended_plans().exclude(contract__supply_end__lt=today), progress.actor)
    for contract_id in list(amended.values_list("contract_id", flat=True)):
        follow_amendments(contract_id, today=today)
    count = book_due(today=today, contract_ids=ids, actor=progress.actor, progress=progress.update)
    message = f"{german.counted(count, 'Abschlag', 'Abschläge')} gebucht."
    return Result(message, reverse("billing:open-items"))


@task("billing.adjust_instalments", "Abschläge anpassen")
def adjust_instalments(progress: Progress, *, adjustment_id: int) -> Result:
    adjustment = Adjustment.objects.get(pk=adjustment_id)
    today = timezone.localdate()
    contracts = on_tariff(adjustment.tariff, max(adjustment.start, today))
    agreed = queries.agreed_plans().filter(contract__in=contracts).order_by("contract")
    agreed_before = list(agreed.values_list("contract__number", flat=True))
    for chunk in _with_progress(sorted(contracts.values_list("pk", flat=True)), progress):
        operations.adjust(adjustment, chunk, today=today)
    enqueue(send_plan_letters)
    count = adjustment.plans.count()
    message = f"{_plans(count)} angepasst. Die Schreiben folgen."
    spared = list(agreed.values_list("contract__number", flat=True))
    if changed := sorted(set(agreed_before) - set(spared)):
        message += f" Darunter vereinbarte Abschläge: {_some(changed)}."
    if spared:
        message += f" Vereinbart und unverändert: {_some(spared)}."
    if (left := contracts.count() - count - len(spared)) > 0:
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


@task("billing.apply_skip", "Abschlag aussetzen oder wieder buchen")
def apply_skip(progress: Progress, *, skip_id: int) -> Result:
    skip, today = Skip.objects.get(pk=skip_id), timezone.localdate()
    if not skip.revoked_on:
        skips.stop_debits(skip, today=today, actor=progress.actor)
    for chunk in _with_progress(skips.contract_ids(skip), progress):
        skips.apply(skip, chunk, today=today, actor=progress.actor)
    state = "gilt wieder" if skip.revoked_on else "ist ausgesetzt"
    message = f"Der Abschlag {german.month(skip.month)} {state}: {skip.scope}."
    return Result(message, skip.get_absolute_url())
