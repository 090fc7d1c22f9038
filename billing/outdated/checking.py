"""Calculates the live invoices of some supply points anew. Reads only."""

import hashlib
import logging
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from billing import codec
from billing.calculation import neighbours, printed, recheck
from billing.calculation.neighbours import Invoiced
from billing.calculation.printed import Key
from billing.calculation.recheck import Difference
from billing.invoices.loading import Sources, load_sources
from billing.invoices.models import Invoice
from billing.outdated.models import OutdatedInvoice
from contracts.facts import BillingPeriod, ContractFacts
from contracts.queries import load_facts
from core.periods import DAY, Period
from meters.registers import Register

logger = logging.getLogger(__name__)

_Moment = tuple[datetime, str]
"""When a document was issued, and its number for those of one instant."""

_OTHER_DAYS = Difference(
    "contract",
    ("Lieferbeginn, Lieferende oder Abrechnungszeitraum passen nicht mehr zu den Tagen.",),
)
_FAILED = Difference(
    "contract",
    ("Sie ließ sich nicht nachrechnen; die Einzelheiten stehen im Protokoll des Servers.",),
)


@dataclass(frozen=True, slots=True)
class _Issued:
    id: int
    invoice: Invoiced
    issued: _Moment
    cancelled: _Moment | None

    def was_live(self, at: _Moment) -> bool:
        return self.issued < at and not (self.cancelled and self.cancelled < at)


def check(
    since: Mapping[int, date], dismissed: Mapping[int, str]
) -> dict[int, OutdatedInvoice | None]:
    """Returns an unsaved finding, or None, for each live invoice that reaches into the days
    `since` a change, by supply point. `dismissed` has the fingerprints that staff have accepted."""
    issued = _load(since)
    affected = {
        point: [
            row for row in rows if not row.cancelled and row.invoice.days.last + DAY >= since[point]
        ]
        for point, rows in issued.items()
    }
    rows = [row for own in affected.values() for row in own]
    if not rows:
        return {}
    facts = load_facts({row.invoice.contract_id for own in issued.values() for row in own})
    periods = {row.id: _period_of(facts[row.invoice.contract_id], row.invoice.days) for row in rows}
    wanted = [(facts[row.invoice.contract_id], days) for row in rows if (days := periods[row.id])]
    sources = load_sources(wanted) if wanted else None
    findings: dict[int, OutdatedInvoice | None] = {}
    for point, own in affected.items():
        findings |= {row.id: _finding(row, _OTHER_DAYS) for row in own if not periods[row.id]}
        checkable = [(row, period) for row in own if (period := periods[row.id])]
        if not (sources and checkable):
            continue
        try:
            findings.update(
                _SupplyPoint(point, issued[point], facts, sources).check(checkable, dismissed)
            )
        except Exception:
            logger.exception("The invoices of supply point %s could not be checked.", point)
            findings |= {row.id: _finding(row, _FAILED) for row in own}
    return findings


def _load(since: Mapping[int, date]) -> dict[int, list[_Issued]]:
    invoices = Invoice.objects.issued().for_supply().filter(contract__supply_point_id__in=since)
    # A bill looks back to the start of the billing year before its own.
    earliest = date(max(min(since.values()).year - 3, 1), 1, 1)
    rows = invoices.filter(last_day__gte=earliest).order_by("first_day", "pk").values_list(
        "pk", "contract__supply_point_id", "contract_id", "number", "first_day", "last_day", "kwh",
        "gross", "stored", "issued_at", "cancellation__issued_at", "cancellation__number",
    )  # fmt: skip
    found = defaultdict(list)
    for pk, point, contract_id, number, first, last, kwh, gross, stored, at, end, ended_by in rows:
        assert number and first and last and at
        content = codec.decode_meters(stored), codec.decode_lines(stored)
        invoice = Invoiced(contract_id, number, Period(first, last), kwh, gross, *content)
        cancelled = (end, ended_by) if end and ended_by else None
        found[point].append(_Issued(pk, invoice, (at, number), cancelled))
    return found


def _period_of(contract: ContractFacts, days: Period) -> BillingPeriod | None:
    """None where no bill could have these days any more."""
    takeover = contract.takeover
    if takeover and takeover.billed_until and takeover.billed_until >= days.first:
        return None
    # An insolvency cuts the bills to come. What was billed before it was known stays.
    for facts in (contract, replace(contract, insolvencies=())):
        for period in facts.billing_periods(days.last)[-1:]:
            if period.days.overlap(days) == days:
                is_final = period.is_final and days.last == period.days.last
                return replace(period, days=days, is_final=is_final)
    return None


class _SupplyPoint:
    def __init__(
        self, pk: int, issued: Sequence[_Issued], facts: dict[int, ContractFacts], sources: Sources
    ) -> None:
        self.issued, self.facts, self.sources = issued, facts, sources
        self.live = [row for row in issued if not row.cancelled]
        objections: dict[Key, str] = {}
        standing: set[Key] = set()
        for row in self.live:
            profile = sources.profiles[facts[row.invoice.contract_id].seasonal_profile_id]
            own = printed.contradicted(row.invoice, sources.metering[pk], profile)
            objections |= own
            standing |= printed.registers_of(row.invoice.meters).keys() - own.keys()
        # Two invoices share the register between them, which only the first has worked out.
        self.objections = {key: text for key, text in objections.items() if key not in standing}

    def check(
        self, rows: Sequence[tuple[_Issued, BillingPeriod]], dismissed: Mapping[int, str]
    ) -> Iterator[tuple[int, OutdatedInvoice | None]]:
        """A finding's fingerprint does not depend on what was decided about its neighbours."""
        alone = {row.id: _finding(row, self._compare(row, period, {})) for row, period in rows}
        lapsed = {
            pk for pk, one in alone.items() if not one or one.fingerprint != dismissed.get(pk)
        }
        kept = [row for row in self.live if row.id in dismissed and row.id not in lapsed]
        accepted = neighbours.frozen_registers(row.invoice for row in kept)
        for row, period in rows:
            finding = alone[row.id]
            if finding and accepted and row.id in lapsed:
                fingerprint = finding.fingerprint
                if finding := _finding(row, self._compare(row, period, accepted)):
                    finding.fingerprint = fingerprint
            yield row.id, finding

    def _compare(
        self, row: _Issued, period: BillingPeriod, accepted: Mapping[Key, Register]
    ) -> Difference | None:
        invoice = row.invoice
        others = [other for other in self.live if other is not row]
        edges = neighbours.frozen_registers(other.invoice for other in others)
        frozen = {key: register for key, register in edges.items() if key not in self.objections}
        inputs = self.sources.inputs(self.facts[invoice.contract_id], period)
        own = [one for one in self.issued if one.invoice.contract_id == invoice.contract_id]
        then = tuple(one.invoice for one in own if one.was_live(row.issued))
        earlier = tuple(one for one in inputs.invoiced if one.days < invoice.days)
        return recheck.compare(
            invoice,
            replace(inputs, frozen={**frozen, **accepted}),
            objections={
                key: self.objections[key]
                for key in printed.registers_of(invoice.meters)
                if key in self.objections and key not in accepted
            },
            histories=[then, earlier] if then or earlier else [()],
            is_settled_later=any(
                one.issued > row.issued and one.invoice.days.overlap(period.year)
                for one in own
                if not one.cancelled
            ),
        )


def _finding(row: _Issued, difference: Difference | None) -> OutdatedInvoice | None:
    if difference is None:
        return None
    explanation = " ".join(difference.sentences)
    return OutdatedInvoice(
        invoice_id=row.id,
        cause=difference.cause,
        explanation=explanation,
        gross=difference.gross,
        fingerprint=hashlib.sha256((difference.essence or explanation).encode()).hexdigest(),
    )
