"""One letter for a price round: the new prices, what they cost a year, and the new instalment."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from billing.einvoice.formats import Format, format_for
from billing.instalments import letters as plan_letters
from billing.instalments import operations as instalments
from billing.instalments.models import Adjustment, Plan
from billing.instalments.price_changes import YearlyEffect, yearly_effects
from billing.instalments.queries import current_plans
from contracts.documents import letters
from contracts.models import Contract
from contracts.operations import circulars
from contracts.queries import load_facts
from contracts.queries.price_rounds import contracts_in_round
from contracts.queries.prices import PriceChange, price_changes
from core import german
from core.jobs import Progress, Result, enqueue, task
from core.models import Actor, Job
from core.outbox.operations import carrying
from tariffs.models import Tariff
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates

_TEMPLATE = "billing/price_rounds/letter.html"
_SAMPLES = 5


@dataclass(frozen=True, slots=True)
class Sample:
    contract: Contract
    effect: YearlyEffect | None
    plan: Plan | None
    new_plan: Plan | None


def letters_url(tariff: Tariff, day: date, name: str = "price-round") -> str:
    return reverse(f"billing:{name}", args=[tariff.pk], query={"ab": day.isoformat()})


def samples(tariff: Tariff, day: date, *, today: date) -> list[Sample]:
    """What the first letters would say, if instalments that are not agreed follow the prices."""
    rows = contracts_in_round(tariff, day).select_related("customer").order_by("number")
    first = list(rows[: 10 * _SAMPLES])
    changed = price_changes(first, load_book(tariff.pk), day)
    contracts = [contract for contract in first if contract.pk in changed][:_SAMPLES]
    ids = [contract.pk for contract in contracts]
    effects, plans = yearly_effects(load_facts(ids), day), current_plans(ids)
    order = Adjustment.objects.filter(tariff=tariff, start=day, percent=None).first()
    order = order or Adjustment(tariff=tariff, start=day, spare_agreed=True)
    new = {plan.contract_id: plan for plan in instalments.adjusted_plans(order, ids, today=today)}
    return [Sample(c, effects.get(c.pk), plans.get(c.pk), new.get(c.pk)) for c in contracts]


@transaction.atomic
def order_letters(
    tariff: Tariff, day: date, *, adjust: bool, spare_agreed: bool, today: date, actor: Actor
) -> Job:
    """Starts the job that writes the letters and, with `adjust`, changes the instalments."""
    circulars.check_prices_released(tariff, day)
    order = None
    if adjust:
        order = instalments.order_adjustment(
            tariff, percent=None, start=day, today=today, actor=actor, spare_agreed=spare_agreed
        )
    return enqueue(
        announce_round,
        actor=actor,
        tariff_id=tariff.pk,
        day=day.isoformat(),
        adjustment_id=order and order.pk,
    )


@task("billing.announce_round", "Preisrunde mitteilen")
def announce_round(
    progress: Progress, *, tariff_id: int, day: str, adjustment_id: int | None
) -> Result:
    tariff, first_day = Tariff.objects.get(pk=tariff_id), date.fromisoformat(day)
    order, today = Adjustment.objects.filter(pk=adjustment_id or 0).first(), timezone.localdate()
    tally = circulars.send_price_letters(
        tariff,
        first_day,
        today=today,
        actor=progress.actor,
        report=progress.update,
        writer=partial(_Writer, day=first_day, order=order, today=today),
    )
    message = tally.about_price_letters
    if order:
        plan_letters.send_soon()  # for the plans that no price letter could carry
        count = german.counted(order.plans.count(), "Abschlag ist", "Abschläge sind")
        message += f" {count} angepasst."
    return Result(message, letters_url(tariff, first_day))


class _Writer:
    """Adjusts the instalments of some contracts, and then writes each one's letter."""

    def __init__(
        self, contracts: Sequence[Contract], *, day: date, order: Adjustment | None, today: date
    ) -> None:
        ids = [contract.pk for contract in contracts]
        if order:
            instalments.adjust(order, ids, today=today)
        self.day, self.today, self.vat = day, today, vat_rates()
        self.effects, self.plans = yearly_effects(load_facts(ids), day), current_plans(ids)
        following = Plan.objects.filter(adjustment__start=day, contract__in=ids)
        self.following = set(following.values_list("pk", flat=True))

    def __call__(self, contract: Contract, change: PriceChange) -> None:
        if letters.has_price_letter(contract, change, self.day):
            return
        plan = self.plans.get(contract.pk)
        is_new = plan is not None and plan.pk in self.following
        more: dict[str, Any] = {"effect": self.effects.get(contract.pk), "plan": plan}
        more |= {"plan_is_new": is_new, "supplier": contract.supplier}
        write = partial(letters.announce_prices, contract, change, template=_TEMPLATE)
        when: dict[str, Any] = {"day": self.day, "vat": self.vat, "today": self.today}
        if not (plan and is_new and _fits_in_letter(plan, contract)):
            write(more=more, **when)
            return
        with transaction.atomic():
            plan.letter = write(more=more | plan_letters.context_of(plan), **when)
            plan.save(update_fields=["letter"])


def _fits_in_letter(plan: Plan, contract: Contract) -> bool:
    """Whether the price letter can be the plan's invoice: none has left, no e-invoice is due."""
    if format_for(contract.customer.kind) is not Format.PDF:
        return False
    plan.refresh_from_db(fields=["letter"])
    if plan.letter_id is None:
        return True
    waiting = letters.unsent_price_letters(contract)
    return carrying([plan.letter_id]).filter(pk__in=waiting.values("pk")).exists()
