"""Invoices on the account: the instalments they deduct, their claims and their cancellation.

An invoice's claim is its balance. The instalments of its period stay on the account: their paid
part is what the invoice deducted, and their unpaid part is closed. So an instalment that comes
back after the bill is simply open again, and one paid after the bill pays the bill.

The booking follows the invoice's first page: what that sets off is allocated to the claim.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.account import providers, receipts
from billing.account.absorption import NewInvoice, absorbed_by
from billing.account.ledger import Item, Ledger, lock, reversal_of
from billing.account.models import ADVANCES, WAIVERS, Deducted, Entry, Receipt
from billing.account.reissues import reissued_by
from billing.account.setting_off import set_off
from billing.content import Deduction
from billing.instalments import plans
from billing.invoices.models import Invoice
from contracts.facts import ContractFacts
from contracts.models import Contract
from core import bulk
from core.errors import Refused
from core.models import Actor
from core.money import ZERO, vat_within
from core.periods import DAY, Period


def deductions(
    requests: Iterable[tuple[ContractFacts, Period]],
) -> dict[tuple[int, Period], tuple[Deduction, ...]]:
    """Per contract id and period, the instalments received by VAT rate (UStG § 14 (5))."""
    bills = [(facts, period, settled_by(facts, period)) for facts, period in requests]
    if not bills:
        return {}
    contract_ids = {facts.id for facts, _, _ in bills}
    rows = Receipt.objects.filter(
        contract_id__in=contract_ids, service_day__gte=min(days.first for _, _, days in bills)
    ).values_list("contract_id", "service_day", "instalment_id", "vat_rate", "gross", "vat")
    by_contract = defaultdict(list)
    for contract_id, *receipt in rows:
        by_contract[contract_id].append(receipt)
    settled = receipts.settled_days(by_contract.keys())

    result = {}
    for facts, period, days in bills:
        elsewhere = [other for other in settled[facts.id] if period.first not in other]
        received: dict[int | None, tuple[Decimal, Decimal, Decimal]] = {}
        for day, instalment_id, rate, gross, vat in by_contract[facts.id]:
            if day in days and not any(day in other for other in elsewhere):
                _, gross_before, vat_before = received.get(instalment_id, (rate, ZERO, ZERO))
                received[instalment_id] = (rate, gross_before + gross, vat_before + vat)
        if taken_over := _taken_over(facts, period):
            received[None] = taken_over
        result[facts.id, period] = _by_rate(received)
    return result


@transaction.atomic
def book_invoices(invoices: Sequence[Invoice], *, actor: Actor = None) -> None:
    """Books issued invoices, closes their periods' unpaid instalments and sets the new plans.

    The invoices' deductions must have been worked out under the contracts' lock.
    """
    ledger = Ledger((invoice.contract_id for invoice in invoices), actor)
    contracts = Contract.objects.filter(pk__in={invoice.contract_id for invoice in invoices})
    bounds = {
        pk: (_first_billable(start, billed_until), end)
        for pk, start, billed_until, end in contracts.values_list(
            "pk", "fixed_prices_from", "takeover__billed_until", "supply_end"
        )
    }
    entries = [_claim(invoice, *bounds[invoice.contract_id]) for invoice in invoices]
    if entries:
        _book(ledger.at(max(entry.date for entry in entries)), invoices, entries)
    plans.set_by_invoices(invoices)


def _book(ledger: Ledger, invoices: Sequence[Invoice], entries: Sequence[Entry]) -> None:
    """Every instalment is closed first: one that a credit paid now would be deducted nowhere."""
    own = defaultdict(list)
    reissued = reissued_by([(invoice.contract_id, invoice.content) for invoice in invoices])
    for invoice, entry, taken_up in zip(invoices, entries, reissued, strict=True):
        days = next(iter(_settles(entry)), None)
        own[entry.contract_id].append(NewInvoice(invoice.content, days, taken_up))
    in_turn = {
        pk: iter(absorbed_by(bills, ledger.claims(pk), ledger.cancelled(pk), ledger.holds(pk)))
        for pk, bills in own.items()
    }
    absorbed = [next(in_turn[entry.contract_id]) for entry in entries]
    claims = ledger.post(entries)
    unpaid = [
        (item, _closing(item, entry))
        for entry, taken in zip(entries, absorbed, strict=True)
        for item in (ledger.claims(entry.contract_id) if taken.closed else ())
        if item.id in taken.closed
    ]
    closings = ledger.post([closing for _, closing in unpaid])
    for (item, _), closing in zip(unpaid, closings, strict=True):
        ledger.pay(closing, [item])
    inherited = []
    for invoice, claim, taken in zip(invoices, claims, absorbed, strict=True):
        contract_id = invoice.contract_id
        ledger.await_only(contract_id, taken.still_waiting(ledger.cancelled(contract_id)))
        to_pay = set_off(ledger, invoice.content, claim, taken)
        inherited += [(inheritance, claim.entry, to_pay) for inheritance in taken.inheritances]
    ledger.save()
    for follow in providers.inherited:
        for arguments in inherited:
            follow(*arguments)
    _store_deductions(invoices, entries)


@transaction.atomic
def book_cancellation(cancellation: Invoice, *, actor: Actor = None) -> None:
    """Puts the account back as if the original had not been issued; payments since are kept."""
    lock([cancellation.contract_id])
    entries = Entry.objects.standing().filter(contract_id=cancellation.contract_id)
    claim = entries.filter(kind=Entry.Kind.INVOICE, invoice=cancellation.cancels).first()
    if claim is None:
        raise Refused("Die Rechnung steht nicht auf dem Kundenkonto oder ist schon storniert.")
    day = cancellation.content.date
    for prepare in providers.cancelling:
        prepare(claim, day, actor)
    ledger = Ledger([cancellation.contract_id], actor)
    reversal = reversal_of(claim, day, f"Stornorechnung {cancellation.number} zu {claim.reference}")
    reversal.invoice, reversal.reference = cancellation, cancellation.number or ""
    instalments = [
        entry
        for entry in entries.filter(kind__in=ADVANCES).order_by("due_date", "pk")
        if receipts.is_within(entry, _settles(claim))
    ]
    waivers = entries.filter(kind__in=WAIVERS, parent__in=instalments)
    carried = entries.filter(kind=Entry.Kind.CARRY_OVER, invoice=cancellation.cancels)
    undone = [(entry, reversal_of(entry, day)) for entry in (*waivers, *carried)]
    reopened = ledger.reverse([(claim, reversal), *undone])
    ledger.save()
    receipts.catch_up(instalments, day)
    for item in reopened:
        if item.amount < 0:
            ledger.set_to_refund(item, False)
            ledger.pay(item, [ledger.item(instalment) for instalment in instalments])
    ledger.settle()
    _store_deductions([cancellation], [reversal])
    plans.withdraw_plan_of(cancellation)


def _store_deductions(invoices: Sequence[Invoice], entries: Sequence[Entry]) -> None:
    bulk.insert(
        Deducted(entry_id=entry.pk, vat_rate=part.rate, gross=part.gross, vat=part.vat)
        for invoice, entry in zip(invoices, entries, strict=True)
        for part in invoice.content.deductions
    )


def _first_billable(start: date | None, taken_over_until: date | None) -> date:
    return max(start or date.min, taken_over_until + DAY if taken_over_until else date.min)


def _bounds(facts: ContractFacts) -> tuple[date, date | None]:
    billed_until = facts.takeover.billed_until if facts.takeover else None
    return _first_billable(facts.fixed_prices_from, billed_until), facts.supply_end


def settled_by(facts: ContractFacts, period: Period) -> Period:
    """The service days whose instalments the bill for this period deducts or closes."""
    return _service_days(period, *_bounds(facts))


def _service_days(period: Period, first_billable: date, supply_end: date | None) -> Period:
    """The first bill also settles what lies before it, and the final bill what lies after it."""
    return Period(
        date.min if period.first <= first_billable else period.first,
        date.max if supply_end and period.last >= supply_end else period.last,
    )


def _settles(claim: Entry) -> list[Period]:
    if claim.settles_from is None:
        return []
    return [Period.open_ended(claim.settles_from, claim.settles_until)]


def _taken_over(facts: ContractFacts, period: Period) -> tuple[Decimal, Decimal, Decimal] | None:
    takeover = facts.takeover
    if not takeover or not takeover.instalments_paid or _bounds(facts)[0] not in period:
        return None
    rate = takeover.instalments_vat_rate
    assert rate is not None  # a constraint holds this
    return rate, takeover.instalments_paid, vat_within(takeover.instalments_paid, rate)


def _by_rate(received: dict[int | None, tuple[Decimal, Decimal, Decimal]]) -> tuple[Deduction, ...]:
    """How many instalments a takeover's sum holds is not known, so its rate gets no count."""
    result = []
    for rate in sorted({rate for rate, gross, _ in received.values() if gross}):
        parts = {key: part for key, part in received.items() if part[0] == rate and part[1]}
        gross = sum((part[1] for part in parts.values()), ZERO)
        vat = sum((part[2] for part in parts.values()), ZERO)
        result.append(Deduction(rate, gross, vat, 0 if None in parts else len(parts)))
    return tuple(result)


def _claim(invoice: Invoice, first_billable: date, supply_end: date | None) -> Entry:
    content = invoice.content
    days = content.period and _service_days(content.period, first_billable, supply_end)
    return Entry(
        contract_id=invoice.contract_id,
        kind=Entry.Kind.INVOICE,
        amount=content.balance,
        date=content.date,
        due_date=content.payment.due_date or content.date,
        text=f"{content.title} {invoice.number}",
        reference=invoice.number or "",
        settles_from=days.first if days else None,
        settles_until=days.last if days else None,
        announced_on=content.date if content.payment.method == "debit" else None,
        invoice_id=invoice.pk,
        key=f"invoice:{invoice.pk}",
    )


def _closing(instalment: Item, claim: Entry) -> Entry:
    return Entry(
        contract_id=claim.contract_id,
        kind=Entry.Kind.CLOSING,
        amount=-instalment.amount,
        date=claim.date,
        text=f"{instalment.entry.text} geht in {claim.reference} auf",
        reference=claim.reference,
        invoice_id=claim.invoice_id,
        parent=instalment.entry,
    )
