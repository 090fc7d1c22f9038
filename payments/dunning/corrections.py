"""What becomes of dunning when its claim turns out wrong, or is no longer asked for."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from decimal import Decimal

from billing.account.ledger import Ledger, reversal_of
from billing.account.models import Entry
from billing.account.replacements import released_from
from billing.content import InvoiceContent
from core.models import Actor
from core.money import ZERO
from core.outbox.models import Message
from core.outbox.operations import supersede
from payments.dunning.accruals import Accruals
from payments.dunning.models import DunningNotice
from tariffs.engine.rates import MissingRate

_Kind = Entry.Kind
_FRESH = timedelta(days=7)


def withdraw_demands(claim_ids: Collection[int], reason: str, today: date, actor: Actor) -> None:
    """Withdraws the dunning letters for these claims that have not left the outbox.

    A fresh one is taken back with its charges. An older one has probably gone another way.
    """
    notices = DunningNotice.objects.filter(claims__in=claim_ids, state=DunningNotice.State.SENT)
    by_key = {f"dunning:{notice.pk}": notice for notice in notices}
    if not by_key:
        return
    for message in supersede(Message.objects.filter(key__in=by_key), reason):
        notice = by_key[message.key]
        if notice.sent_on and notice.sent_on >= today - _FRESH:
            _take_back(notice, actor)


def _take_back(notice: DunningNotice, actor: Actor) -> None:
    assert notice.sent_on
    ledger = Ledger([notice.contract_id], actor)
    named = Entry.objects.standing().filter(dunning_notices=notice)
    charges = named.filter(kind__in=(_Kind.FEE, _Kind.INTEREST), date=notice.sent_on)
    charges = charges.filter(parent__isnull=False, due_date=notice.sent_on)
    pairs = [(entry, reversal_of(entry, notice.sent_on)) for entry in charges]
    ledger.reverse(pairs)
    ledger.settle()
    notice.claims.clear()
    notice.state, notice.suspension_from = DunningNotice.State.OBSOLETE, None
    notice.save(update_fields=["state", "suspension_from"])


def waive_charges(claim: Entry, day: date, actor: Actor) -> None:
    """For a one-off invoice that is cancelled: it may never get a right amount to bear them."""
    charges = Entry.objects.standing().filter(parent=claim, kind__in=(_Kind.FEE, _Kind.INTEREST))
    if pairs := [(entry, reversal_of(entry, day)) for entry in charges.order_by("pk")]:
        ledger = Ledger([claim.contract_id], actor)
        ledger.reverse(pairs)
        ledger.save()


def recompute_charges(invoices: Sequence[tuple[int, InvoiceContent]], actor: Actor) -> None:
    """Cuts the costs and interest on cancelled invoices to what the right amount would have borne.

    The days of default stay. A higher new invoice adds nothing: the rest was never asked for.
    """
    charges = Entry.objects.standing().filter(
        contract_id__in={contract_id for contract_id, _ in invoices},
        kind__in=(_Kind.FEE, _Kind.INTEREST),
        parent__settles_from__isnull=False,
        parent__reversal__isnull=False,
    )
    by_claim = defaultdict(list)
    for charge in charges.select_related("parent__invoice", "contract__customer").order_by("pk"):
        by_claim[charge.parent].append(charge)
    for claim, own in by_claim.items():
        assert claim and claim.invoice and claim.invoice.period
        days = claim.invoice.period
        new = [content for pk, content in invoices if pk == claim.contract_id and content.period]
        right = [one for one in new if one.period and one.period.overlap(days)]
        if right or any(one.kind == "final" and one.last_service_day < days.first for one in new):
            lower_by = claim.invoice.gross - sum((content.gross for content in right), ZERO)
            if lower_by > 0:
                _cut(claim, own, max(claim.amount - lower_by, ZERO), new[0].date, actor)


def _cut(claim: Entry, charges: Sequence[Entry], right: Decimal, day: date, actor: Actor) -> None:
    payments = _payments(claim)
    ledger = Ledger([claim.contract_id], actor).at(day)
    needless = [
        fee
        for fee in charges
        if fee.kind == _Kind.FEE and right <= sum(paid for on, paid in payments if on <= fee.date)
    ]
    ledger.reverse([(fee, reversal_of(fee, day, f"Berichtigt: {fee.text}")) for fee in needless])
    interest = [entry for entry in charges if entry.kind == _Kind.INTEREST]
    if interest and (excess := _excess(claim, interest, right, payments)) > 0:
        text = f"Verzugszinsen auf {claim.text}, berichtigt"
        [credit] = ledger.post(
            [
                Entry(
                    contract_id=claim.contract_id,
                    kind=_Kind.INTEREST,
                    amount=-excess,
                    date=day,
                    text=text,
                    reference=claim.reference,
                    parent=claim,
                )
            ]
        )
        ledger.pay(credit, [ledger.item(entry) for entry in interest])
    ledger.save()


def _payments(claim: Entry) -> list[tuple[date, Decimal]]:
    """What had paid the claim when it was cancelled, each on its own day."""
    paid = {credit_id: amount for (_, credit_id), amount in released_from([claim.pk]).items()}
    return [(credit.date, paid[credit.pk]) for credit in Entry.objects.filter(pk__in=paid)]


def _excess(
    claim: Entry, interest: Sequence[Entry], right: Decimal, payments: list[tuple[date, Decimal]]
) -> Decimal:
    """Without a rate for those days, none of the interest can be upheld."""
    charged = sum((entry.amount for entry in interest), ZERO)
    through = max((entry.date for entry in interest if entry.amount > 0), default=claim.due_date)
    consumer = interest[0].contract.customer.is_consumer
    try:
        return (
            charged
            - Accruals([claim]).on(claim, right, payments, through=through, consumer=consumer).total
        )
    except MissingRate:
        return charged
