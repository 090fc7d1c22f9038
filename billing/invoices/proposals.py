"""From a loaded chunk to the content of its invoices. Reads only."""

import logging
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from billing.account import settlement
from billing.account.invoices import deductions
from billing.calculation import neighbours, outlook, schedule, totals
from billing.calculation.bill import Bill, calculate
from billing.calculation.blocked import Blocked
from billing.calculation.inputs import Inputs
from billing.calculation.neighbours import Invoiced
from billing.content import Deduction, InvoiceContent, Payment
from billing.disclosures.gather import Request, gather
from billing.einvoice.formats import missing_data
from billing.explanation.queries import comparisons
from billing.instalments import on_bills
from billing.invoices import parties
from billing.invoices.loading import Chunk, Selection, Sources, load_chunk, load_sources
from billing.invoices.remedies import Reason, reason_for
from billing.takeover.instalments import unrecorded
from contracts.estimate import cost_of_year
from contracts.facts import BillingPeriod, ContractFacts
from core import german
from core.media import Medium
from core.periods import Period

logger = logging.getLogger(__name__)

FAILURE = Reason(
    "Bei der Berechnung ist ein unerwarteter Fehler aufgetreten. Für diesen Vertrag wurde nichts "
    "gespeichert; die Einzelheiten stehen im Protokoll des Servers."
)


@dataclass(slots=True)
class Proposal:
    """An invoice as it would be issued today."""

    contract: ContractFacts
    content: InvoiceContent
    draft_id: int | None = None
    replaces_id: int | None = None
    payment_days: int | None = None
    hold_reason: str = ""
    warnings: tuple[str, ...] = ()
    network_warnings: tuple[str, ...] = ()
    due_date: date = date.max
    shares_account: bool = False
    """It was proposed together with another of its contract, which may not be issued with it."""


@dataclass(frozen=True, slots=True)
class Obstacle:
    contract_id: int
    days: Period
    causes: tuple[Reason, ...]
    failed: bool = False


@dataclass(slots=True)
class Proposed:
    chunk: Chunk
    proposals: list[Proposal] = field(default_factory=list)
    obstacles: list[Obstacle] = field(default_factory=list)


def propose(contract_ids: Collection[int], select: Selection, today: date) -> Proposed:
    chunk = load_chunk(contract_ids, select)
    if not chunk.unbilled:
        return Proposed(chunk)
    return _Composer(chunk, load_sources(chunk.unbilled, chunk.history), today).compose()


class _Composer:
    def __init__(self, chunk: Chunk, sources: Sources, today: date) -> None:
        self.chunk, self.sources, self.today = chunk, sources, today
        self.sellers = {pk: parties.seller_of(n.supplier) for pk, n in sources.networks.items()}
        self.charges = dict(sources.charges)

    def compose(self) -> Proposed:
        result, bills = Proposed(self.chunk), []
        paid = deductions((contract, period.days) for contract, period in self.chunk.unbilled)
        for contract, period in self.chunk.unbilled:
            causes, failed = self._still_running(period), False
            try:
                proposal = self._propose(contract, period, paid[contract.id, period.days])
                bill = self._for_account(proposal, period)
            except Blocked as blocked:
                causes += [reason_for(cause, contract) for cause in blocked.causes]
            except Exception:
                logger.exception("Contract %s could not be calculated.", contract.id)
                causes, failed = [FAILURE], True
            if causes:
                result.obstacles.append(Obstacle(contract.id, period.days, tuple(causes), failed))
            else:
                result.proposals.append(proposal)
                bills.append(bill)
                self._carry_forward(proposal, period.days)
        add_settlements(result.proposals, bills, self.today)
        _add_takeover_doubts(result.proposals)
        _add_comparisons(result.proposals)
        self._add_disclosures(result.proposals)
        return result

    def _still_running(self, period: BillingPeriod) -> list[Reason]:
        if schedule.is_over(period, self.today):
            return []
        return [Reason(f"Der Zeitraum läuft noch bis zum {german.day(period.days.last)}.")]

    def _carry_forward(self, proposal: Proposal, days: Period) -> None:
        """The next period at this supply point starts from this one's closing register."""
        contract, content = proposal.contract, proposal.content
        self.chunk.history.live[contract.supply_point_id].append(
            Invoiced(
                contract.id, "", days, content.kwh, content.gross, content.meters, content.lines
            )
        )
        if billed := {line.one_off_id for line in content.lines if line.one_off_id}:
            waiting = (one for one in self.charges[contract.id] if one.one_off_id not in billed)
            self.charges[contract.id] = tuple(waiting)

    def _add_disclosures(self, proposals: Sequence[Proposal]) -> None:
        found = gather([self._request(proposal) for proposal in proposals]) if proposals else []
        for proposal, (network, usage, warnings) in zip(proposals, found, strict=True):
            proposal.content = replace(proposal.content, network=network, usage=usage)
            proposal.network_warnings = warnings
            if missing := missing_data(proposal.content):
                proposal.warnings += (missing,)

    def _request(self, proposal: Proposal) -> Request:
        contract, content = proposal.contract, proposal.content
        assert content.period
        supplied = contract.supplied.overlap(content.period) if contract.supplied else None
        days = supplied or content.period
        return Request(
            network_id=contract.network_id,
            building_type=contract.conditions_on(days.last).building_type,
            heated_area=self.sources.contracts[contract.id].supply_point.heated_area,
            period=days,
            kwh=content.kwh,
            invoice_date=self.today,
            profile=self.sources.profiles[contract.seasonal_profile_id],
            previous=neighbours.previous_use(contract, days, self.chunk.history.own(contract)),
            has_remote_meter=any(use.remote for use in content.meters),
            capacity_kw=contract.conditions_on(days.last).capacity_kw,
            connected_on=self.sources.contracts[contract.id].supply_point.first_connected_on,
            supplied_since=contract.supply_start,
        )

    def _inputs(self, contract: ContractFacts, period: BillingPeriod) -> Inputs:
        # One-off lines go on the next bill, which is the earliest draft if there is one.
        drafts, last = self.chunk.history.drafts[contract.id], period.days.last
        waits = any(draft.days.last < period.days.first for draft in drafts)
        charges = () if waits else self.charges.get(contract.id, ())
        # What was performed after an insolvency's opening is no part of the claim from before it.
        if opening := min((day for day in contract.insolvencies if day > last), default=None):
            charges = tuple(one for one in charges if (one.service_date or last) < opening)
        return self.sources.inputs(contract, period, charges)

    def _propose(
        self, contract: ContractFacts, period: BillingPeriod, paid: tuple[Deduction, ...]
    ) -> Proposal:
        bill = calculate(self._inputs(contract, period))
        days, history = period.days, self.chunk.history
        row = self.sources.contracts[contract.id]
        network = self.sources.networks[contract.network_id]
        own = history.own(contract)
        last_year = neighbours.year_before(days, own)
        replaced = [one for one in history.cancelled[contract.id] if one.days.overlap(days)]
        tariff = self.sources.books[contract.conditions_on(days.last).tariff_id]
        content = InvoiceContent(
            kind="final" if period.is_final else "periodic",
            number=None,
            date=self.today,
            seller=self.sellers[network.pk],
            buyer=parties.buyer_of(row.customer),
            supply=parties.supply_of(row, network, tariff.name),
            period=days,
            lines=bill.lines,
            vat_sums=totals.vat_sums(bill.lines),
            payment=Payment("none"),
            kwh=bill.kwh,
            meters=bill.meters,
            prices=bill.prices,
            deductions=paid,
            estimates=bill.estimates,
            notes=bill.notes,
            replaces=replaced[-1].reference if replaced else None,
        )
        drafts = (draft.id for draft in history.drafts[contract.id] if draft.days == days)
        percent = network.supplier.hold_percent
        deviation = neighbours.hold_reason(content.gross, days, last_year, percent)
        return Proposal(
            contract=contract,
            content=content,
            draft_id=next(drafts, None),
            replaces_id=replaced[-1].id if replaced else None,
            hold_reason=" ".join(filter(None, [deviation, *bill.doubts])),
            warnings=self._warnings(contract, days, bill, own, is_correction=bool(replaced)),
        )

    def _warnings(
        self,
        contract: ContractFacts,
        days: Period,
        bill: Bill,
        own: Sequence[Invoiced],
        *,
        is_correction: bool,
    ) -> tuple[str, ...]:
        warnings = list(bill.warnings)
        if gaps := schedule.gaps_before(contract, days.first, (one.days for one in own)):
            warnings.append(
                f"Die Zeit vom {german.listed(map(str, gaps))} ist noch nicht abgerechnet. "
                "Sie bleibt offen und wird später genau bis zum Anfangsstand der folgenden "
                "Rechnung abgerechnet."
            )
        percent = self.sources.networks[contract.network_id].supplier.hold_percent
        if not own and (unusual := neighbours.unlike_takeover(contract, days, bill.kwh, percent)):
            warnings.append(unusual)
        if is_correction:
            warnings += schedule.correction_warnings(contract, days, self.today)
        return tuple(warnings)

    def _for_account(self, proposal: Proposal, period: BillingPeriod) -> on_bills.Bill:
        contract, content = proposal.contract, proposal.content
        terms = contract.terms_on(self.today)
        due = totals.due_date(
            self.today,
            delivery_days=terms.delivery_days,
            payment_days=terms.payment_days,
            federal_state=self.sources.networks[contract.network_id].federal_state,
        )
        costs = (None, None) if period.is_final else self._yearly_costs(proposal, period)
        return on_bills.Bill(contract, period.days, content.balance, content.gross, due, *costs)

    def _yearly_costs(
        self, proposal: Proposal, period: BillingPeriod
    ) -> tuple[Decimal | None, Decimal | None]:
        """A year at today's prices or, failing those, the last billed; and at the billed ones."""
        contract, content, sources = proposal.contract, proposal.content, self.sources
        profile = sources.profiles[contract.seasonal_profile_id]
        supplied = contract.supplied.overlap(period.days) if contract.supplied else None
        if supplied is None:
            return None, None
        billed = Invoiced(contract.id, "", period.days, content.kwh, content.gross, content.meters)
        earlier = [one for one in sources.history.own(contract) if one.days < period.days]
        use = outlook.yearly_use(contract, outlook.last_twelve_months([*earlier, billed]), profile)
        metering, current = sources.metering[contract.supply_point_id], None
        for day in (self.today, period.days.last) if Medium.HEAT in use else ():
            cost = cost_of_year(
                contract, use, day, books=sources.books, metering=metering, vat=sources.vat
            )
            if cost:
                current = cost.gross
                break
        return current, outlook.billed_cost_of_year(content.lines, period, supplied, profile)


def _add_takeover_doubts(proposals: Sequence[Proposal]) -> None:
    doubts = unrecorded([(proposal.contract, proposal.content) for proposal in proposals])
    for proposal, doubt in zip(proposals, doubts, strict=True):
        if doubt and doubt.holds:
            proposal.hold_reason = f"{proposal.hold_reason} {doubt.text}".strip()
        elif doubt:
            proposal.warnings += (doubt.text,)


def _add_comparisons(proposals: Sequence[Proposal]) -> None:
    """A bill that is held may never be issued, so none is compared with it."""
    bills = [(proposal.contract.id, proposal.content) for proposal in proposals]
    pending = [bill for bill, one in zip(bills, proposals, strict=True) if not one.hold_reason]
    for proposal, comparison in zip(proposals, comparisons(bills, pending=pending), strict=True):
        proposal.content = replace(proposal.content, comparison=comparison)


def add_settlements(
    proposals: Sequence[Proposal], bills: Sequence[on_bills.Bill], today: date
) -> None:
    """Adds the new instalment, and what each invoice asks for."""
    if not proposals:
        return
    instalments = on_bills.next_instalments(bills, today=today)
    for proposal, bill, instalment in zip(proposals, bills, instalments, strict=True):
        proposal.content = replace(proposal.content, next_instalment=instalment)
        proposal.due_date = bill.due_date
        if warning := on_bills.warning_about(instalment):
            proposal.warnings += (warning,)
    counts = Counter(proposal.contract.id for proposal in proposals)
    for proposal, settled in zip(proposals, ask_for(proposals, today), strict=True):
        proposal.content = replace(proposal.content, notes=proposal.content.notes + settled.notes)
        proposal.hold_reason = " ".join(filter(None, [proposal.hold_reason, settled.doubt]))
        proposal.shares_account = counts[proposal.contract.id] > 1


def ask_for(proposals: Sequence[Proposal], today: date) -> list[settlement.Settlement]:
    """Sets what the invoices ask for, if they are issued now and in this order."""
    requests = [settlement.Request(one.contract, one.content, one.due_date) for one in proposals]
    settlements = settlement.settle(requests, today=today)
    for proposal, settled in zip(proposals, settlements, strict=True):
        proposal.content = replace(
            proposal.content, account=settled.account, payment=settled.payment
        )
    return settlements
