"""Letters about instalments. A plan's is their invoice, and the debits' pre-notification."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from dateutil.relativedelta import relativedelta
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from billing.account.letters import write_to
from billing.account.models import Entry, OpenItem
from billing.einvoice.formats import E_INVOICED
from billing.einvoice.models import PlanFailure
from billing.einvoice.plans import send_plan_letter
from billing.instalments import queries, schedule
from billing.instalments.models import Plan, Skip
from contracts.models import Contract
from contracts.operations.circulars import reopen_rounds
from contracts.queries.vat import SupplyVat
from core import german
from core.chunks import chunks
from core.fields import total
from core.jobs import Progress, Result, daily, enqueue, task
from core.models import Document, Job, Message
from core.money import ZERO, vat_within
from core.outbox.operations import carrying, supersede
from core.periods import Period
from core.workdays import TARGET, working_day_from
from customers.mandates.queries import DebitDetails, Payer, debit_details

_RELATED = ("customer", "supply_point__network__supplier")


@dataclass(frozen=True, slots=True)
class Row:
    service_day: date
    due_date: date
    gross: Decimal
    vat_rate: Decimal

    @property
    def vat(self) -> Decimal:
        return vat_within(self.gross, self.vat_rate)

    @property
    def net(self) -> Decimal:
        return self.gross - self.vat

    @property
    def debit_day(self) -> date:
        return working_day_from(self.due_date, TARGET)


def _first_year(plan: Plan) -> Period:
    return Period(plan.start, plan.start + relativedelta(years=1, day=1, days=-1))


def rows_of(plan: Plan) -> list[Row]:
    """The instalments of the plan's first twelve months, until a later plan takes over."""
    contract = plan.contract
    year = _first_year(plan)
    first = max(year.first, contract.fixed_prices_from or date.max)
    last = min(year.last, contract.supply_end or date.max)
    if last < first:
        return []
    days = Period(first, last)
    own = plan.facts(queries.skipped_months([contract.pk]).get(contract.pk, frozenset()))
    later = contract.plans.filter(pk__gt=plan.pk, withdrawn=False).order_by("pk")
    vat = SupplyVat([contract.pk])
    return [
        Row(one.service_day, one.due_date, plan.amount, vat.on(contract.pk, one.service_day))
        for one in schedule.instalments([own, *(other.facts() for other in later)], days)
        if one.plan is own
    ]


def _debit_of(contract: Contract, day: date) -> DebitDetails | None:
    payer = Payer(contract.number, contract.customer_id, contract.supply_point.network.supplier_id)
    return debit_details([payer], on=day).get(contract.number)


def context_of(plan: Plan) -> dict[str, Any]:
    """What billing/instalments/plan.html shows."""
    earlier = plan.contract.plans.filter(pk__lt=plan.pk).select_related("invoice").order_by("pk")
    debit = _debit_of(plan.contract, plan.announced_on)
    return {"plan": plan, "rows": rows_of(plan), "debit": debit, "earlier": earlier.last()}


@transaction.atomic
def send(plan: Plan) -> Document | None:
    """None if no instalment is left to announce, or an e-invoice is due and cannot be made.

    In the second case the work list says why.
    """
    context = context_of(plan)
    if plan.amount and not context["rows"]:
        return None
    plan.letter = send_plan_letter(
        plan,
        "billing/instalments/letter.html",
        context,
        rows=context["rows"],
        debit=context["debit"],
        subject=f"Ihr Abschlagsplan {plan.number}",
    )
    plan.save(update_fields=["letter"])
    return plan.letter


def _unannounced(today: date) -> QuerySet[Plan]:
    imported = Q(origin=Plan.Origin.TAKEOVER, explanation="")
    # A bill announces its plan, but is no e-invoice for the instalments.
    needs_letter = Q(invoice=None) | Q(contract__customer__kind__in=E_INVOICED)
    plans = Plan.objects.filter(needs_letter, letter=None).exclude(imported)
    matters = Q(start__gte=today) | Q(pk__in=queries.newest_plans().values("pk"))
    return plans.filter(matters).exclude(queries.is_replaced())


@daily(hour=6)
@task("billing.send_plan_letters", "Abschlagspläne mitteilen", background=True)
def send_plan_letters(progress: Progress) -> Result:
    waiting = _unannounced(timezone.localdate())
    ids = list(waiting.order_by("pk").values_list("pk", flat=True))
    sent = done = 0
    for chunk in chunks(ids):
        progress.update(done, len(ids))
        plans = waiting.filter(pk__in=chunk).order_by("pk")
        for plan in plans.select_related(*(f"contract__{name}" for name in _RELATED)):
            sent += send(plan) is not None
        done += len(chunk)
    counted = german.counted(sent, "Abschlagsplan", "Abschlagspläne")
    return Result(f"{counted} mitgeteilt.", reverse("billing:plans"))


def send_soon() -> None:
    if not Job.objects.filter(task=send_plan_letters.name, state=Job.State.QUEUED).exists():
        enqueue(send_plan_letters)


def _by_letter(plans: QuerySet[Plan]) -> dict[int, Plan]:
    return {plan.letter_id: plan for plan in plans.exclude(letter=None) if plan.letter_id}


def _take_back(letter_ids: Collection[int], reason: str) -> None:
    """A plan's letter may also be a price letter, which then has to be written anew."""
    reopen_rounds(supersede(carrying(letter_ids), reason))


def withdraw_replaced(contract_ids: Collection[int]) -> None:
    """Takes back the unsent letters of plans that no longer hold for any month."""
    replaced = Plan.objects.filter(queries.is_replaced(), contract__in=contract_ids)
    if sent := _by_letter(replaced):
        _take_back(sent, "Für dieselben Monate gilt inzwischen ein anderer Abschlag.")
    PlanFailure.objects.filter(plan__in=replaced).delete()


def rewrite(contract_ids: Collection[int], changed: Period | None, reason: str) -> None:
    """Withdraws unsent plan letters that list the changed days, and has them written anew.

    So is the letter of a plan that holds again after its letter was withdrawn.
    """
    plans = Plan.objects.filter(contract__in=contract_ids, amount__gt=0).exclude(
        queries.is_replaced()
    )
    sent = _by_letter(plans)
    if changed:
        outdated = [pk for pk, plan in sent.items() if changed.overlap(_first_year(plan))]
        _take_back(outdated, reason)
    withdrawn = carrying(sent).exclude(superseded="").values_list("document", "enclosure")
    unannounced = [sent[pk] for files in withdrawn for pk in files if pk in sent]
    if again := [plan.pk for plan in unannounced if rows_of(plan)]:
        Plan.objects.filter(pk__in=again).update(letter=None)
        send_soon()


def _skip_key(skip: Skip, contract_id: int) -> str:
    return f"skip:{skip.pk}:{contract_id}"


def announce_skip(
    skip: Skip, contract_id: int, amount: Decimal, due_date: date, paid: Decimal, today: date
) -> None:
    write_to(
        Contract.objects.select_related(*_RELATED).get(pk=contract_id),
        "billing/instalments/skip_letter.html",
        {"skip": skip, "amount": amount, "due_date": due_date, "paid": paid},
        key=_skip_key(skip, contract_id),
        subject=f"Ihr Abschlag für {german.month(skip.month)} entfällt",
        day=today,
        kind="instalment_skip",
    )


def withdraw_skip(skip: Skip, contract_ids: Collection[int]) -> set[int]:
    """Takes back the skip's unsent letters. Returns the contracts whose letter has gone out."""
    keys = {_skip_key(skip, pk): pk for pk in contract_ids}
    messages = Message.objects.filter(key__in=keys)
    supersede(messages, "Die Aussetzung ist zurückgenommen.")
    return {keys[key] for key in messages.filter(superseded="").values_list("key", flat=True)}


def announce_end_of_skip(
    skip: Skip, contract_id: int, amount: Decimal, due_date: date, today: date
) -> None:
    row = Row(skip.month, due_date, amount, SupplyVat([contract_id]).on(contract_id, skip.month))
    _demand(contract_id, [row], amount, f"{_skip_key(skip, contract_id)}:revoked", today)


def demand_again(entries: Sequence[Entry]) -> None:
    """Has a letter written to each contract about these instalments and their new due date."""
    if entries:
        enqueue(send_demands, entry_ids=[entry.pk for entry in entries])


def withdraw_demands(dropped: Collection[Entry]) -> None:
    """Takes back an unsent demand for instalments that are now reversed; the rest get a new one."""
    days = {(e.contract_id, e.date) for e in dropped if e.announced_on == e.date}
    for contract_id, day in sorted(days):
        demanded = Entry.objects.filter(
            contract=contract_id, kind=Entry.Kind.INSTALMENT, date=day, announced_on=day
        )
        ids = list(demanded.values_list("pk", flat=True))
        keys = [_demand_key(pk, count) for pk in ids for count in range(1, len(ids) + 1)]
        if supersede(Message.objects.filter(key__in=keys), "Ein Abschlag darin ist entfallen."):
            demand_again(list(demanded.standing()))


def _demand_key(first_entry_id: int, count: int) -> str:
    return f"instalments-resumed:{first_entry_id}:{count}"


@task("billing.demand_instalments", "Wieder fällige Abschläge mitteilen", background=True)
def send_demands(progress: Progress, *, entry_ids: list[int]) -> None:
    by_contract = defaultdict(list)
    for entry in Entry.objects.standing().filter(pk__in=entry_ids).order_by("service_day"):
        by_contract[entry.contract_id].append(entry)
    for done, (contract_id, entries) in enumerate(by_contract.items(), 1):
        rows = [
            Row(
                entry.service_day or entry.due_date,
                entry.due_date,
                entry.amount,
                entry.vat_rate or ZERO,
            )
            for entry in entries
        ]
        owed = total(OpenItem.objects.filter(entry__in=entries), "amount")
        key = _demand_key(entries[0].pk, len(entries))
        _demand(contract_id, rows, owed, key, entries[0].date)
        progress.update(done, len(by_contract))


def _demand(contract_id: int, rows: Sequence[Row], owed: Decimal, key: str, day: date) -> None:
    contract = Contract.objects.select_related(*_RELATED).get(pk=contract_id)
    credited = sum((row.gross for row in rows), ZERO) - owed
    write_to(
        contract,
        "billing/instalments/resumed_letter.html",
        {"rows": rows, "owed": owed, "credited": credited, "debit": _debit_of(contract, day)},
        key=key,
        subject="Ihre Abschläge: neue Termine",
        day=day,
        kind="instalment_demand",
    )
