"""Keeps those payments of a statement that are new."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import F, Q, QuerySet

from core import bulk
from core.chunks import chunks
from payments.formats.entries import Entry, Statement
from payments.statements.duplicates import Known, chain_from, is_anonymous, is_bare_total, pair
from payments.statements.models import ENTRY_FIELDS, BankLine, BankStatement

_State = BankLine.State


@dataclass
class Stored:
    lines: list[BankLine] = field(default_factory=list)
    """The lines that wait to be matched."""
    created: int = 0
    repeats: list[tuple[Entry, int]] = field(default_factory=list)
    """Each payment that was known already, with the id of the line that it repeats."""


def store(
    statement: Statement, account: str, supplier_id: int, *, filename: str, today: date
) -> Stored:
    known = _known(statement, account)
    payments = [part for entry in statement.entries for part in entry.parts or (entry,)]
    pairs = pair(payments, known, statement.format)
    repeated = {id(payments[index]) for index in pairs}
    result = Stored(repeats=[(payments[index], pairs[index].id) for index in sorted(pairs)])
    for index, earlier_line in pairs.items():
        if is_anonymous(earlier_line.entry) and not is_anonymous(payments[index]):
            result.lines += _detailed(earlier_line.id, payments[index])
    if len(pairs) == len(payments):
        return result
    days = [entry.booked_on for entry in statement.entries]
    record = BankStatement.objects.create(
        supplier_id=supplier_id,
        account=account,
        format=statement.format,
        filename=filename,
        first_day=min(days),
        last_day=max(days),
        opening=statement.opening,
        closing=statement.closing,
        warnings="\n".join(statement.warnings),
        imported_on=today,
    )
    # A batch that came as a bare total before, and is itemised now.
    batches = [e for e in statement.entries if e.parts and not repeated & set(map(id, e.parts))]
    paired = {candidate.id for candidate in pairs.values()}
    totals = (k for k in known if k.id not in paired and not k.is_split and is_bare_total(k.entry))
    earlier = {id(batches[i]): k.id for i, k in pair(batches, totals, statement.format).items()}
    lines = []
    for entry in statement.entries:
        fresh = [part for part in entry.parts or (entry,) if id(part) not in repeated]
        parent_id, state = None, _State.OPEN
        if id(entry) in earlier:
            parent_id = earlier[id(entry)]
            state = _split(parent_id)
        elif entry.parts and fresh:
            parent = _line(entry, record, None, _State.SPLIT)
            parent.save()
            parent_id = parent.pk
        lines += [_line(part, record, parent_id, state) for part in fresh]
    for chunk in chunks(lines):
        bulk.insert(chunk)
    waiting = [line for line in lines if line.state == _State.OPEN]
    result.lines += waiting
    result.created = len(waiting)
    result.repeats += [
        (line.as_entry(), line.parent_id or line.pk) for line in lines if line.state != _State.OPEN
    ]
    return result


def _split(total_id: int) -> BankLine.State:
    """The state for its parts: they are booked in its place, unless it is dealt with already."""
    if _unsettled(total_id).update(state=_State.SPLIT, remark="", hints=[]):
        return _State.OPEN
    return _State.REPEAT


def _detailed(line_id: int, entry: Entry) -> list[BankLine]:
    """A line that came without details gets them now, and another chance to be matched."""
    details = {name: getattr(entry, name) for name in ENTRY_FIELDS if name != "bank_reference"}
    if not _unsettled(line_id).update(state=_State.OPEN, **details):
        return []
    return [BankLine.objects.get(pk=line_id)]


def _unsettled(line_id: int) -> QuerySet[BankLine]:
    unsettled = Q(state=_State.OPEN) | Q(state=_State.IGNORED, by_hand=False)
    return BankLine.objects.filter(unsettled, pk=line_id)


def _line(entry: Entry, record: BankStatement, parent_id: int | None, state: str) -> BankLine:
    return BankLine(
        statement_id=record.pk,
        supplier_id=record.supplier_id,
        parent_id=parent_id,
        state=state,
        **{name: getattr(entry, name) for name in ENTRY_FIELDS},
    )


def _known(statement: Statement, account: str) -> Sequence[Known]:
    days = sorted({entry.booked_on for entry in statement.entries})
    lines = BankLine.objects.filter(statement__account=account).order_by("pk")
    if days and statement.difference == 0 and statement.opening != statement.closing:
        lines = lines.exclude(statement__in=_in_a_row_with(statement, account, days))
    return [
        Known(pk, format, Entry(*values), is_split=state == _State.SPLIT)
        for chunk in chunks(days)
        for pk, format, state, *values in lines.filter(booked_on__in=chunk).values_list(
            "pk", "statement__format", "state", *ENTRY_FIELDS
        )
    ]


def _in_a_row_with(statement: Statement, account: str, days: Sequence[date]) -> set[int]:
    """The statements whose balances lead up to this one or go on from it: they do not overlap."""
    alike = BankStatement.objects.filter(
        account=account, format=statement.format, warnings=""
    ).exclude(opening=F("closing"))
    before = alike.filter(last_day=days[0]).values_list("pk", "closing", "opening")
    after = alike.filter(first_day=days[-1]).values_list("pk", "opening", "closing")
    return chain_from(statement.opening, before) | chain_from(statement.closing, after)
