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
from functools import lru_cache
from itertools import accumulate, chain

from payments.batches import references
from payments.formats.entries import Entry, is_iban
from payments.formats.text import folded, words

_BATCH_WORDS = re.compile("SAMM|LASTSCHR|EINZUG|EINREICH|DATEI|ANZAHL")
_ONLY_BATCHES = re.compile("SAMM|EINREICH|DATEI")
_BANK_WORDS = re.compile(
    "SAMM|LASTSCHR|EINZUG|EINREICH|DATEI|GUTSCHR|UEBERW|BELAST|AUFTR|BUCHUNG|DATUM"
    "|^(?:ANZ|ANZAHL|POSTEN|STUECK|STK|SEPA|BASIS|CORE|LS|UE|EV|NR|ID|REF|KREF|TAN|ONLINE|EINGANG"
    "|ZAHLUNG|ZAHLUNGEN|ZAHLUNGSEINGANG|UHR|SUMME|EUR|VOM|VON|VORBEHALTEN|.)$"
)
_SHORTEST_CUT = 20
"""No export cuts a purpose earlier, so a shorter one that ends within a number is another one."""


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


@lru_cache(maxsize=4096)
def is_bare_total(entry: Entry) -> bool:
    """Looks like a total, and says nothing that a customer could have written.

    Some exports have no column for the payer, so that each of their lines looks like a total.
    """
    if not looks_like_total(entry):
        return False
    is_batch = entry.booking_text != entry.purpose and _ONLY_BATCHES.search(
        folded(entry.booking_text)
    )
    if is_batch and is_anonymous(entry):
        return True
    said = words(entry.purpose)
    if not all(word.isdigit() or _BANK_WORDS.search(word) for word in said):
        return bool(_own_batch(entry))
    has_digits = any(word.isdigit() for word in said)
    return not has_digits or bool(_own_batch(entry) or _BATCH_WORDS.search("".join(said)))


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


def differ(ours: str, theirs: str) -> bool:
    return bool(ours and theirs) and ours != theirs and folded(ours) != folded(theirs)


def _own_order(entry: Entry) -> tuple[str, str]:
    return references.find(entry.end_to_end_id, entry.batch_reference, entry.purpose)


def _own_batch(entry: Entry) -> str:
    return _own_order(entry)[0]


def _ours_against_foreign(one: Entry, other: Entry) -> bool:
    """A batch of ours is neither another batch nor a customer's transfer of the same sum."""
    if one.end_to_end_id or not (batch := _own_batch(one)):
        return False
    if named := _own_batch(other):
        return named != batch
    return not (is_bare_total(other) or other.mandate_reference or other.is_return)


def _can_be_same(entry: Entry, format: str, known: Known) -> bool:
    other = known.entry
    same_format = format == known.format
    if (
        differ(entry.end_to_end_id, other.end_to_end_id)
        or differ(entry.mandate_reference, other.mandate_reference)
        or differ(_iban(entry), _iban(other))
        # A bank keeps its references within a format, but not from one to another.
        or (same_format and differ(entry.bank_reference, other.bank_reference))
        or (same_format and differ(entry.batch_reference, other.batch_reference))
    ):
        return False
    if _ours_against_foreign(entry, other) or _ours_against_foreign(other, entry):
        return False
    if known.is_split:
        return is_bare_total(entry)
    if not _purposes_agree(entry, other, same_format):
        return False
    if entry.bank_reference and entry.bank_reference == other.bank_reference:
        return True
    if same_format and format != "CSV" and is_anonymous(entry) == is_anonymous(other):
        return (folded(entry.purpose), entry.name) == (folded(other.purpose), other.name)
    if (entry.end_to_end_id and other.end_to_end_id) or (_iban(entry) and _iban(other)):
        return True
    return texts_agree(entry.name, other.name)


def _purposes_agree(entry: Entry, other: Entry, same_format: bool) -> bool:
    """Only where the bank wrote the text may each format have its own words."""
    if texts_agree(entry.purpose, other.purpose):
        return True
    if (ours := _own_order(entry))[0] and ours == _own_order(other):
        return True
    if entry.is_return and other.is_return:
        keys = ("end_to_end_id", "mandate_reference", "iban")
        return not same_format and any(getattr(entry, k) and getattr(other, k) for k in keys)
    totals = is_bare_total(entry) + is_bare_total(other)
    return totals == 1 or (totals == 2 and not same_format)


def texts_agree(ours: str, theirs: str) -> bool:
    """Whether one text is the other, cut short, added to, or with umlauts spelled another way."""
    if ours == theirs:
        return True
    return any(
        _is_within(one, other, len(ours)) or _is_within(other, one, len(theirs))
        for one in _spellings(ours)
        for other in _spellings(theirs)
    )


_Spelling = tuple[str, frozenset[int]]
"""A text without its gaps, and where they were."""


@lru_cache(maxsize=4096)
def _spellings(text: str) -> frozenset[_Spelling]:
    """With Ä as AE, as A, and dropped."""
    plain = words(text)
    return frozenset(
        ("".join(spelled), frozenset({0, *accumulate(map(len, spelled))}))
        for spelled in (
            plain,
            [re.sub("(?<=[AOU])E|(?<=S)S", "", word) for word in plain],
            [re.sub("[AOU]E|SS", "", word) for word in plain],
        )
    )


def _is_within(part: _Spelling, whole: _Spelling, length: int) -> bool:
    """Line breaks move the gaps between words, but "V-1" is no part of "V-12"."""
    (needle, _), (text, gaps) = part, whole
    may_be_cut = length >= _SHORTEST_CUT or not needle[-1:].isdigit()
    return needle in text and any(
        text.startswith(needle, start) and (may_be_cut or start + len(needle) in gaps)
        for start in gaps
    )
