"""Heat that had been supplied by a day and not yet billed on that day (HGB § 252 (1) no. 5)."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.calculation import lines, schedule
from billing.calculation.bill import calculate
from billing.calculation.inputs import Blocked, Inputs
from billing.calculation.pricing import prices_over
from billing.instalments.estimates import Use, expected_use
from billing.invoices.loading import load_sources
from billing.invoices.models import Invoice
from contracts.facts import BillingPeriod, ContractFacts
from contracts.models import Contract
from contracts.queries import load_facts
from core import documents, spreadsheet
from core.chunks import chunks
from core.models import Actor
from core.money import ZERO, cents, rounded
from core.periods import Period
from meters.consumption import Unmeasured, measure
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
    facts = load_facts(contract_ids)
    billed = _billed_by(contract_ids, day)
    wanted = [
        (contract, period)
        for contract in facts.values()
        for period in schedule.unbilled(contract, _periods(contract, day), billed[contract.id])
    ]
    if not wanted:
        return
    sources, uses = load_sources(wanted), expected_use(facts, day)
    for contract, period in wanted:
        inputs = Inputs(
            contract=contract,
            period=period,
            books=sources.books,
            metering=sources.metering[contract.supply_point_id],
            vat=sources.vat,
            profile=sources.profiles[contract.seasonal_profile_id],
            early_reading_days=sources.networks[contract.network_id].early_reading_days,
        )
        try:
            bill = calculate(inputs)
        except Blocked:
            yield _as_far_as_known(inputs, uses.get(contract.id))
        else:
            net = sum((line.net for line in bill.lines), ZERO)
            yield Unbilled(contract, period.days, bill.kwh, net, bool(bill.estimates))


def _periods(contract: ContractFacts, day: date) -> list[BillingPeriod]:
    return [
        period
        if period.days.last <= day
        else replace(period, days=Period(period.days.first, day), is_final=False)
        for period in contract.billing_periods(day)
    ]


def _billed_by(contract_ids: Sequence[int], day: date) -> defaultdict[int, list[Period]]:
    invoices = (
        Invoice.objects.issued().for_supply().filter(contract__in=contract_ids, date__lte=day)
    )
    rows = invoices.exclude(cancellation__date__lte=day)
    billed = defaultdict(list)
    for contract_id, first, last in rows.values_list("contract", "first_day", "last_day"):
        billed[contract_id].append(Period.open_ended(first, last))
    return billed


def _as_far_as_known(inputs: Inputs, use: Use | None) -> Unbilled:
    contract, days, supplied = inputs.contract, inputs.period.days, inputs.supplied
    pricing = prices_over(contract, days, inputs.books, inputs.metering)
    missing = " ".join(dict.fromkeys(blocker.message for blocker in pricing.blockers))
    kwh, estimated = 0, False
    if supplied:
        try:
            kwh = int(measure(inputs.metering, supplied, profile=inputs.profile).total)
        except Unmeasured:
            if use is None:
                missing = f"Es gibt weder Ablesung noch Vergleichswert. {missing}"
                return Unbilled(contract, days, None, None, missing=missing.strip())
            kwh, estimated = int(rounded(use.kwh * inputs.profile.share(supplied), 0)), True
    if missing:
        return Unbilled(contract, days, kwh, None, estimated, missing)
    net = ZERO
    for stretch in pricing.stretches:
        if stretch.kind == "fixed":
            net += lines.fixed_line(stretch, stretch.period, ZERO, inputs).net
        elif stretch.kind == "energy" and supplied and (whole := inputs.profile.share(supplied)):
            part = rounded(kwh * inputs.profile.share(stretch.period) / whole, 0)
            net += cents(part * stretch.euros_per_unit)
    return Unbilled(contract, days, kwh, net, estimated)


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
