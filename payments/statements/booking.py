"""Books bank lines to the customers' accounts. The caller has taken its turn."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from billing.account.models import Entry
from billing.account.payments import Incoming, book_payments
from core import bulk
from core.chunks import chunks
from core.models import Actor
from payments.batches.operations import lock_contracts
from payments.debits import operations as debits
from payments.debits import returns
from payments.debits.models import DebitItem
from payments.formats.reasons import return_code
from payments.refunds import operations as refunds
from payments.refunds.models import RefundItem
from payments.statements import cancellations, earlier_debits, suggestions
from payments.statements.accounts import booking_on, owners_by_account
from payments.statements.directory import load_directory
from payments.statements.evidence import Rule
from payments.statements.matching import Match, Share, Transfer
from payments.statements.models import BY_HAND_WITHIN, LINE_KEY, Assignment, BankLine
from payments.statements.own_orders import OwnOrders, Report, return_fee

_State, _Role = BankLine.State, Assignment.Role
_VAGUE = (Rule.NAME, Rule.SURNAME, Rule.AMOUNT)
_UNCLEAR_CANCELLATION = "Storno, das zu keiner Gutschrift eindeutig passt"

Payment = tuple[BankLine, Sequence[Share]]


def book_automatically(
    lines: Sequence[BankLine], supplier_ids: Collection[int], *, today: date, actor: Actor
) -> None:
    """For lines of one bank account. Leaves each line's state and remark on the object too."""
    if not lines:
        return
    lines = sorted(lines, key=lambda line: (line.booked_on, line.amount < 0, line.pk))
    account = lines[0].statement.account
    reports, cancelling, rest = _sort_out(lines, supplier_ids)
    directory = load_directory(rest, supplier_ids)
    earlier = {line: pk for line in rest if (pk := earlier_debits.debtor_of(line, directory))}
    transfers = [
        (line, Transfer(line.as_entry(), directory)) for line in rest if line not in earlier
    ]
    matches = [(line, transfer.match()) for line, transfer in transfers]
    by_hand = _entered_by_hand(matches)
    own_ibans = {iban for iban, ids in owners_by_account().items() if set(ids) & set(supplier_ids)}
    payments = []
    for (line, transfer), (_, found) in zip(transfers, matches, strict=True):
        _decide(line, found, line.pk in by_hand, line.iban in own_ibans and line.iban != account)
        if line.state == _State.BOOKED:
            payments.append((line, found.shares))
        elif line.state == _State.OPEN:
            suggestions.keep(line, transfer.suggestions() if found.shares else found)
    lock_contracts(
        [item.contract_id for report in reports for item in report.items]
        + [share.contract_id for _, shares in payments for share in shares]
        + list(earlier.values())
        + cancellations.contracts_paid_by(c for found in cancelling.values() for c in found)
    )
    for line, contract_id in earlier.items():
        earlier_debits.book_return(line, contract_id, actor=actor)
        line.state, line.remark = _State.BOOKED, "Mandatsreferenz, vor der Übernahme eingezogen"
    book(reports, payments, today=today, actor=actor)
    save_states(lines)
    _cancel(cancelling, lines, actor)


def _sort_out(
    lines: Sequence[BankLine], supplier_ids: Collection[int]
) -> tuple[list[Report], dict[BankLine, list[BankLine]], list[BankLine]]:
    """Reports of our own orders, cancellations with the credits that they may mean, the rest."""
    own = OwnOrders(supplier_ids, lines)
    credits = cancellations.candidates(list(filter(cancellations.says_cancellation, lines)))
    reports: list[Report] = []
    reporting: set[int] = set()
    cancelling, rest = {}, []
    for line in lines:
        if line.currency != "EUR":
            line.remark = "Fremde Währung: wird nicht gebucht"
        elif not line.amount:
            line.state, line.remark = _State.IGNORED, "Mitteilung ohne Betrag"
        elif credits.get(line) and (
            meant := cancellations.agreeing(line, credits[line], reporting)
        ):
            cancelling[line], line.remark = meant, _UNCLEAR_CANCELLATION
        elif report := own.report_of(line):
            reports.append(report)
            reporting.add(line.pk)
            line.state, line.remark = _State.BOOKED if report.items else _State.REPEAT, report.rule
        else:
            rest.append(line)
    return reports, cancelling, rest


def _decide(line: BankLine, found: Match, is_entered: bool, is_own_money: bool) -> None:
    """Sets the line's remark, and its state unless it stays open."""
    # A supplier also pays people who are its customers, so a name alone does not count.
    is_related = found.shares or any(hint.rule not in _VAGUE for hint in found.hints)
    if line.is_return:
        line.remark = "Rückgabe, die zu keiner Lastschrift und keiner Erstattung eindeutig passt"
    elif cancellations.says_cancellation(line):
        line.remark = _UNCLEAR_CANCELLATION
    elif is_own_money and is_related:
        line.remark = "Von oder zu einem eigenen Konto: Die Zahlung kann dort schon gebucht sein"
    elif is_own_money:
        line.state, line.remark = _State.IGNORED, "Umbuchung zwischen eigenen Konten"
    elif line.amount < 0 and is_related:
        line.remark = "Belastung mit Bezug zu einem Kunden"
    elif line.amount < 0:
        line.state, line.remark = _State.IGNORED, "Ausgabe ohne Bezug zu einem Kunden"
    elif is_entered:
        line.remark = "Eine gleich hohe Zahlung wurde in diesen Tagen schon von Hand gebucht"
    elif found.shares:
        line.state, line.remark = _State.BOOKED, str(found.rule)
    else:
        line.remark = found.doubt or "Kein Vertrag erkannt"


def _cancel(
    cancelling: dict[BankLine, list[BankLine]], lines: Sequence[BankLine], actor: Actor
) -> None:
    """Comes last, since a credit and its cancellation can be in one statement."""
    in_hand = {line.pk: line for line in lines}
    for line, credits in cancelling.items():
        if credit := cancellations.certain_credit(line, credits):
            cancellations.book(line, in_hand.get(credit.pk, credit), actor=actor)
    save_states(cancelling)


def _entered_by_hand(matches: Sequence[tuple[BankLine, Match]]) -> set[int]:
    """The lines whose money a clerk seems to have booked before the statement came."""
    found = set()
    for chunk in chunks((line, s) for line, result in matches for s in result.shares):
        entered = defaultdict(list)
        payments = Entry.objects.standing().filter(
            contract_id__in={share.contract_id for _, share in chunk},
            kind=Entry.Kind.PAYMENT,
            method=Entry.Method.TRANSFER,
            key__isnull=True,
            date__gte=min(line.booked_on for line, _ in chunk) - BY_HAND_WITHIN,
        )
        for contract_id, amount, day in payments.values_list("contract_id", "amount", "date"):
            entered[contract_id, -amount].append(day)
        for line, share in chunk:
            days = entered[share.contract_id, share.amount]
            if any(abs(day - line.booked_on) <= BY_HAND_WITHIN for day in days):
                found.add(line.pk)
    return found


def book(
    reports: Sequence[Report], payments: Sequence[Payment], *, today: date, actor: Actor
) -> None:
    """Returns come before transfers, so that a transfer finds the claim that it makes good."""
    if not (lines := [*(report.line for report in reports), *(line for line, _ in payments)]):
        return
    contract_ids = [item.contract_id for report in reports for item in report.items]
    contract_ids += [share.contract_id for _, shares in payments for share in shares]
    with booking_on(lines[0].statement.account, contract_ids):
        assignments = _book_collections(reports, actor)
        assignments += _book_returns(reports, today, actor)
        assignments += _book_payouts(reports, actor)
        assignments += _book_payments(payments, actor)
    for chunk in chunks(assignments):
        bulk.insert(chunk)


def _debits(reports: Sequence[Report], role: str) -> list[tuple[BankLine, DebitItem]]:
    return [
        (report.line, item)
        for report in reports
        for item in report.items
        if report.role == role and isinstance(item, DebitItem)
    ]


def _assignment(
    line: BankLine, role: str, item: DebitItem | RefundItem, entry_id: int | None
) -> Assignment:
    return Assignment(
        line_id=line.pk,
        role=role,
        contract_id=item.contract_id,
        amount=item.amount,
        entry_id=entry_id,
        debit_id=item.pk if isinstance(item, DebitItem) else None,
        refund_id=item.pk if isinstance(item, RefundItem) else None,
    )


def _book_collections(reports: Sequence[Report], actor: Actor) -> list[Assignment]:
    collected = _debits(reports, _Role.COLLECTION)
    unsettled = {item.pk: (item, line.booked_on) for line, item in collected if not item.payment_id}
    debits.settle(list(unsettled.values()), actor)
    return [
        _assignment(line, _Role.COLLECTION, item, item.payment_id if item.pk in unsettled else None)
        for line, item in collected
    ]


def _book_returns(reports: Sequence[Report], today: date, actor: Actor) -> list[Assignment]:
    returned = _debits(reports, _Role.RETURN)
    fresh = [
        returns.Return(item, line.booked_on, _reason(line), return_fee(line, item))
        for line, item in returned
        if item.state != DebitItem.State.RETURNED
    ]
    for line, item in returned:
        if item.state == DebitItem.State.RETURNED:
            returns.add_fee(item, return_fee(line, item), actor)
    reversals = returns.book(fresh, today=today, actor=actor)
    entry_ids = {r.item.pk: reversal.pk for r, reversal in zip(fresh, reversals, strict=True)}
    return [
        _assignment(line, _Role.RETURN, item, entry_ids.get(item.pk)) for line, item in returned
    ]


def _reason(line: BankLine) -> str:
    """Some files mark no return as one, and name its reason in the purpose alone."""
    return line.return_code or return_code(text=line.purpose)


def _book_payouts(reports: Sequence[Report], actor: Actor) -> list[Assignment]:
    paid = [(r, item) for r in reports for item in r.items if isinstance(item, RefundItem)]
    refunds.set_state((item for _, item in paid), RefundItem.State.SETTLED)
    for report, item in paid:
        if report.role == _Role.PAYOUT_RETURN:
            line = report.line
            refunds.book_return(item, day=line.booked_on, code=_reason(line), actor=actor)
    return [_assignment(report.line, report.role, item, None) for report, item in paid]


def _book_payments(payments: Sequence[Payment], actor: Actor) -> list[Assignment]:
    assignments = []
    for chunk in chunks((line, share) for line, shares in payments for share in shares):
        # A line that was undone may be booked anew, so its key counts the attempts.
        incoming = [
            Incoming(
                contract_id=share.contract_id,
                amount=share.amount,
                day=line.booked_on,
                text=f"Überweisung von {line.name}" if line.name else "Überweisung",
                item_ids=share.item_ids,
                key=f"{LINE_KEY}{line.pk}:{line.undone}:{share.contract_id}",
            )
            for line, share in chunk
        ]
        assignments += [
            Assignment(
                line_id=line.pk,
                role=_Role.PAYMENT,
                contract_id=share.contract_id,
                amount=share.amount,
                entry_id=entry.pk,
            )
            for (line, share), entry in zip(
                chunk, book_payments(incoming, actor=actor), strict=True
            )
        ]
    return assignments


def save_states(lines: Iterable[BankLine]) -> None:
    groups = defaultdict(list)
    hinted = []
    for line in lines:
        groups[line.state, line.remark].append(line.pk)
        if line.state == _State.OPEN:
            hinted.append(line)
    for (state, remark), pks in groups.items():
        for chunk in chunks(pks):
            BankLine.objects.filter(pk__in=chunk).update(state=state, remark=remark)
    BankLine.objects.bulk_update(hinted, suggestions.FIELDS, batch_size=200)
