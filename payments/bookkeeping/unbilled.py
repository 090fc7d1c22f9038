"""Heat that had been supplied by a day and not yet billed on that day (HGB § 252 (1) no. 5)."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.calculation.projection import Projection, project
from billing.instalments.estimates import expected_use
from billing.invoices.loading import load_chunk, load_sources
from contracts.facts import BillingPeriod, ContractFacts
from contracts.models import Contract
from core import documents, spreadsheet
from core.chunks import chunks
from core.models import Actor
from core.money import ZERO
from core.periods import Period
from networks.models import Supplier
from payments.bookkeeping.models import UnbilledLine, UnbilledReport
from payments.bookkeeping.reports import advances_held

_CHUNK = 500
_HEADER = ("Vertrag", "Vom", "Bis", "kWh", "Hochgerechnet", "Wert netto", "Es fehlt")


@dataclass(frozen=True, slots=True)
class Unbilled:
    contract: ContractFacts
    days: Period
    kwh: int | None
    net: Decimal | None
    estimated: bool = False
    missing: str = ""


def unbilled_of(contract_ids: Sequence[int], day: date) -> Iterator[Unbilled]:
    """Calculated as a bill would be; without a reading, from the use expected in a year."""
    chunk = load_chunk(contract_ids, lambda contract: _periods(contract, day), as_of=day)
    if not chunk.unbilled:
        return
    sources, uses = load_sources(chunk.unbilled, chunk.history), expected_use(chunk.facts, day)
    for contract, period in sorted(chunk.unbilled, key=lambda pair: pair[0].id):
        use = uses.get(contract.id)
        cost = project(sources.inputs(contract, period), use.amounts if use else {})
        estimated = cost.is_assumed or bool(cost.bill and cost.bill.estimates)
        yield Unbilled(contract, period.days, cost.kwh, cost.net, estimated, _missing(cost))


def _missing(cost: Projection) -> str:
    missing = [cause.message for cause in cost.missing]
    if cost.kwh is None:
        missing.insert(0, "Es gibt weder Ablesung noch Vergleichswert.")
    missing += [f"{medium.label} zählt nur bis zur letzten Ablesung." for medium in cost.left_out]
    return " ".join(missing)


def _periods(contract: ContractFacts, day: date) -> list[BillingPeriod]:
    return [
        period
        if period.days.last <= day
        else replace(period, days=Period(period.days.first, day), is_final=False)
        for period in contract.billing_periods(day)
    ]


def make_report(
    supplier: Supplier,
    day: date,
    *,
    actor: Actor,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> UnbilledReport:
    """Sums by network, with a spreadsheet of every contract."""
    contracts = Contract.objects.filter(
        supply_point__network__supplier=supplier, fixed_prices_from__lte=day
    )
    ids = list(contracts.order_by("pk").values_list("pk", flat=True))
    report = UnbilledReport(supplier=supplier, day=day)
    held = advances_held(supplier, day)
    sums = {
        pk: UnbilledLine(report=report, network_id=pk, advances=held.get(pk, ZERO))
        for pk in supplier.networks.values_list("pk", flat=True)
    }
    rows: list[Sequence[object]] = [_HEADER]
    for index, chunk in enumerate(chunks(ids, _CHUNK)):
        progress(index * _CHUNK, len(ids))
        by_contract = defaultdict(list)
        for one in unbilled_of(chunk, day):
            by_contract[one.contract.id].append(one)
            flag = "ja" if one.estimated else "nein"
            rows.append(
                (
                    one.contract.number,
                    one.days.first,
                    one.days.last,
                    one.kwh,
                    flag,
                    one.net,
                    one.missing,
                )
            )
        for parts in by_contract.values():
            _add(sums[parts[0].contract.network_id], parts)
    content = spreadsheet.as_xlsx(rows)
    with transaction.atomic():
        report.save()
        UnbilledLine.objects.bulk_create(sums.values())
        documents.store(
            report,
            content=content,
            filename=f"Abgrenzung {day}.xlsx",
            title="Einzelnachweis je Vertrag",
            kind="report",
            actor=actor,
        )
    return report


def _add(line: UnbilledLine, parts: Sequence[Unbilled]) -> None:
    line.contracts += 1
    line.incomplete += any(part.net is None for part in parts)
    line.kwh += sum(part.kwh or 0 for part in parts)
    line.estimated_kwh += sum(part.kwh or 0 for part in parts if part.estimated)
    line.net += sum(part.net or ZERO for part in parts)
