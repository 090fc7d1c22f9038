"""Interim bills that turned out to be their billing year's last."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import Exists, F, OuterRef, Q

from billing.calculation import schedule
from billing.calculation.projection import Projection, project
from billing.calculation.year import INTERIM, needs_settling
from billing.invoices.loading import load_sources
from billing.invoices.models import Invoice, InvoiceQuerySet
from contracts.facts import BillingPeriod, ContractFacts
from contracts.models import Conditions
from contracts.queries import load_facts
from tariffs.queries import load_books


def unsettled(invoices: InvoiceQuerySet) -> list[Invoice]:
    """The contract or its billing year was ended on their last day after they were issued, so no
    later bill will settle the rows by use, the cap or the minimum take."""
    found = list(_cutting_a_year_short(invoices))
    if not found:
        return []
    sources = load_sources([(contract, period) for _, contract, period in found])
    projections = {pk: project(sources.inputs(contract, period)) for pk, contract, period in found}
    rows = invoices.filter(pk__in=projections).select_related("contract").order_by("pk")
    return [one for one in rows.prefetch_related("shared") if _lacks(one, projections[one.pk])]


def _cutting_a_year_short(
    invoices: InvoiceQuerySet,
) -> Iterator[tuple[int, ContractFacts, BillingPeriod]]:
    others = Conditions.objects.filter(contract=OuterRef("contract")).exclude(
        billing_start_month=OuterRef("billing_start_month")
    )
    moved = Conditions.objects.filter(Exists(others), valid_from__gt=Conditions.FROM_THE_START)
    candidates = invoices.live().filter(
        Q(last_day=F("contract__supply_end")) | Q(contract__in=moved.values("contract")),
        kind=Invoice.Kind.PERIODIC,
    )
    if not (rows := list(candidates.values_list("pk", "contract", "first_day", "last_day"))):
        return
    facts = load_facts({row[1] for row in rows})
    books = load_books({row.tariff_id for one in facts.values() for row in one.conditions})
    for pk, contract_id, first, last in rows:
        assert first and last
        contract = facts[contract_id]
        if not needs_settling(contract, books):
            continue
        for period in contract.billing_periods(last)[-1:]:
            is_short = period.days.last == last != period.year.last
            if is_short and first in period.days and schedule.settled_days(contract, period):
                yield pk, contract, replace(period, days=replace(period.days, first=first))


def _lacks(invoice: Invoice, anew: Projection) -> bool:
    lines = [line for line in invoice.content.lines if line.kind != "one_off"]
    is_interim = INTERIM in invoice.content.notes
    if anew.bill is None:
        return is_interim
    if is_interim and INTERIM not in anew.bill.notes:
        return anew.net != sum(line.net for line in lines)
    kinds = {line.kind for line in anew.bill.lines} - {line.kind for line in lines}
    return "minimum_take" in kinds
