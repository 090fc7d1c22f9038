"""Recognises payments that an earlier statement has already brought, in whatever format.

No key is the same in all formats, and two real payments can be equal in every field. So the
payments of one account, day and amount are paired off one to one, the surest pairs first, and
only those left over are new.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain

from payments.batches import references
from payments.formats.entries import Entry, is_iban
from payments.formats.text import folded

_BATCH_WORDS = re.compile("SAMM|LASTSCHR|EINZUG|EINREICH|DATEI|ANZAHL")


@dataclass(frozen=True, slots=True, eq=False)
class Known:
    id: int
    format: str
    entry: Entry
    is_split: bool = False


def is_anonymous(entry: Entry) -> bool:
    return not (entry.name or entry.iban or entry.end_to_end_id)


def looks_like_total(entry: Entry) -> bool:
    """A batch's sum has no other party, though some banks put the account's owner there."""
    if entry.end_to_end_id or entry.mandate_reference:
        return False
    return is_anonymous(entry) or bool(_BATCH_WORDS.search(folded(entry.booking_text)))


def _iban(entry: Entry) -> str:
    return entry.iban if is_iban(entry.iban) else ""


def _everything(entry: Entry) -> Hashable:
    return entry.bank_reference, entry.end_to_end_id, entry.iban, entry.name, entry.purpose


# An empty key says nothing, so it pairs nothing.
_KEYS: tuple[Callable[[Entry], Hashable], ...] = (
    _everything,
    lambda entry: entry.end_to_end_id and (folded(entry.end_to_end_id), _iban(entry)),
    lambda entry: folded(entry.end_to_end_id),
    lambda entry: entry.purpose and (_iban(entry), folded(entry.purpose)),
    lambda entry: entry.bank_reference and (entry.bank_reference, _iban(entry)),
    lambda entry: folded(entry.purpose),
    _iban,
)


def pair(entries: Sequence[Entry], known: Iterable[Known], format: str) -> dict[int, Known]:
    """For each entry that is not new, by its index, the payment that it repeats."""
    free = {candidate.id: candidate for candidate in known}
    pairs: dict[int, Known] = {}

    def take(index: int, candidates: Iterable[Known]) -> Known | None:
        for candidate in candidates:
            if candidate.id in free and _can_be_same(entries[index], format, candidate):
                pairs[index] = free.pop(candidate.id)
                return candidate
        return None

    for key in _KEYS:
        groups: dict[Hashable, list[Known]] = defaultdict(list)
        for candidate in free.values():
            if value := key(candidate.entry):
                groups[_slot(candidate.entry), value].append(candidate)
        for index, entry in enumerate(entries):
            if groups and index not in pairs:
                group = groups.get((_slot(entry), key(entry)), [])
                if taken := take(index, group):
                    group.remove(taken)

    # What is left can only be a pair if one side lacks what the other has.
    rest: dict[Hashable, list[Known]] = defaultdict(list)
    for candidate in free.values():
        rest[_slot(candidate.entry), *_has(candidate.entry)].append(candidate)
    for index, entry in enumerate(entries):
        if rest and index not in pairs:
            has_id, has_iban = _has(entry)
            lists = (
                rest.get((_slot(entry), with_id, with_iban), [])
                for with_id in {False, not has_id}
                for with_iban in {False, not has_iban}
            )
            take(index, chain.from_iterable(lists))
    return pairs


def chain_from(
    balance: Decimal | None, links: Iterable[tuple[int, Decimal | None, Decimal | None]]
) -> set[int]:
    """The ids reached from a balance over links of id, near balance and far balance.

    None at all if they lead back to it: balances that repeat say nothing about the order.
    """
    leaving = defaultdict(list)
    for pk, near, far in links:
        leaving[near].append((pk, far))
    reached, balances = set(), [balance]
    while balances:
        for pk, far in leaving.pop(balances.pop(), []):
            if far == balance:
                return set()
            reached.add(pk)
            balances.append(far)
    return reached


def _slot(entry: Entry) -> Hashable:
    return entry.booked_on, entry.amount


def _has(entry: Entry) -> tuple[bool, bool]:
    return bool(entry.end_to_end_id), bool(_iban(entry))


def _differ(ours: str, theirs: str) -> bool:
    return bool(ours and theirs) and ours != theirs and folded(ours) != folded(theirs)


def _own_batch(entry: Entry) -> str:
    return references.find(entry.end_to_end_id, entry.batch_reference, entry.purpose)[0]


def _ours_against_foreign(one: Entry, other: Entry) -> bool:
    """A batch of ours is neither another batch nor a customer's transfer of the same sum."""
    if one.end_to_end_id or not (batch := _own_batch(one)):
        return False
    if named := _own_batch(other):
        return named != batch
    return not (looks_like_total(other) or other.mandate_reference or other.is_return)


def _can_be_same(entry: Entry, format: str, known: Known) -> bool:
    other = known.entry
    same_format = format == known.format
    if (
        _differ(entry.end_to_end_id, other.end_to_end_id)
        or _differ(entry.mandate_reference, other.mandate_reference)
        or _differ(_iban(entry), _iban(other))
        # A bank keeps its references within a format, but not from one to another.
        or (same_format and _differ(entry.bank_reference, other.bank_reference))
        or (same_format and _differ(entry.batch_reference, other.batch_reference))
    ):
        return False
    if _ours_against_foreign(entry, other) or _ours_against_foreign(other, entry):
        return False
    if known.is_split:
        return looks_like_total(entry)
    if entry.bank_reference and entry.bank_reference == other.bank_reference:
        return True
    if same_format and format != "CSV" and is_anonymous(entry) == is_anonymous(other):
        return (folded(entry.purpose), entry.name) == (folded(other.purpose), other.name)
    return bool(entry.end_to_end_id and other.end_to_end_id) or _texts_agree(entry, other)


def _texts_agree(entry: Entry, other: Entry) -> bool:
    """Other formats shorten texts, add to them and spell umlauts their own way."""
    ours, theirs = _bare(entry.purpose), _bare(other.purpose)
    if not (_iban(entry) and _iban(other)) and not _names_agree(entry, other):
        return False
    if entry.is_return and other.is_return:
        return True
    if looks_like_total(entry) or looks_like_total(other):
        # Each format describes a sum in its own words.
        return True
    return ours in theirs or theirs in ours


def _names_agree(entry: Entry, other: Entry) -> bool:
    ours, theirs = _bare(entry.name), _bare(other.name)
    return ours in theirs or theirs in ours


def _bare(text: str) -> str:
    """Without the letters that an umlaut or ß may have become, or been dropped for."""
    return re.sub("[AEOUS]", "", folded(text))
