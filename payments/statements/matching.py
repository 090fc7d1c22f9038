"""Whose money an incoming transfer is. In doubt nothing is booked, and a clerk gets the hints."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from payments.formats.entries import Entry
from payments.formats.text import folded, words

_MAX_WORDS = 9
_MAX_LENGTH = 40
_LABEL = re.compile(r"(?:VERTRAGS?|RECHNUNGS?|KUNDEN?|KD)?(?:NUMMER|NR)|VERTRAG|RECHNUNG|KUNDE")
_YEAR = re.compile("(19|20)[0-9]{2}")


class Rule(StrEnum):
    MANDATE = "Mandatsreferenz"
    ITEM = "Rechnungsnummer"
    CONTRACT = "Vertragsnummer"
    CUSTOMER = "Kundennummer"
    IBAN = "IBAN"
    IBAN_AND_AMOUNT = "IBAN und Betrag"


@dataclass(frozen=True, slots=True)
class Target:
    contract_id: int
    rule: Rule
    item_id: int | None = None


@dataclass
class Directory:
    """What the books know. Numbers and mandate references are keyed as `folded` gives them."""

    numbers: dict[str, list[Target]] = field(default_factory=lambda: defaultdict(list))
    mandates: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    ibans: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    open_items: dict[int, dict[int, Decimal]] = field(default_factory=lambda: defaultdict(dict))
    """By contract, then by item."""
    instalments: Mapping[int, Decimal] = field(default_factory=dict)

    def owed(self, contract_id: int) -> Decimal:
        return sum(self.open_items.get(contract_id, {}).values(), Decimal(0))

    def expects(self, contract_id: int, amount: Decimal) -> bool:
        items = self.open_items.get(contract_id, {}).values()
        return amount in (*items, self.owed(contract_id), self.instalments.get(contract_id))


@dataclass(frozen=True, slots=True)
class Share:
    contract_id: int
    amount: Decimal
    item_ids: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Match:
    shares: tuple[Share, ...] = ()
    rule: str = ""
    hints: tuple[Target, ...] = ()


@dataclass(frozen=True, slots=True)
class Mention:
    """A stretch of the text's words that could be a number."""

    key: str
    start: int
    end: int
    is_labelled: bool

    @property
    def is_distinct(self) -> bool:
        """Bare digits are too often a date or an amount."""
        if self.is_labelled or not self.key.isdigit():
            return True
        return len(self.key) >= (6 if self.end - self.start == 1 else 9)


def mentions(entry: Entry) -> Iterator[Mention]:
    """A line break can cut a number anywhere, and can glue a label to it."""
    pieces: list[str] = []
    for word in words(f"{entry.purpose} {entry.end_to_end_id}"):
        label = _LABEL.match(word)
        glued = label and 0 < len(word) - label.end() <= 4
        pieces += [label[0], word[label.end() :]] if label and glued else [word]
    for start in range(len(pieces)):
        labelled = start > 0 and _LABEL.fullmatch(pieces[start - 1]) is not None
        key = ""
        for end, piece in enumerate(pieces[start : start + _MAX_WORDS], start + 1):
            key += piece
            if len(key) > _MAX_LENGTH:
                break
            if not key.isalpha():
                yield Mention(key, start, end, labelled)


def match(entry: Entry, directory: Directory) -> Match:
    found = [
        (mention, target)
        for mention in mentions(entry)
        for target in directory.numbers.get(mention.key, ())
    ]
    by_iban = directory.ibans.get(entry.iban, set())
    by_mandate = directory.mandates.get(folded(entry.mandate_reference), set())
    named = _named(found, by_iban, entry.amount, directory)
    if len(by_mandate) == 1:
        [contract_id] = by_mandate
        return Match((_share(contract_id, entry.amount, named),), Rule.MANDATE)
    hints = (
        *named,
        *(Target(contract_id, Rule.MANDATE) for contract_id in sorted(by_mandate)),
        *(Target(contract_id, Rule.IBAN) for contract_id in sorted(by_iban)),
        *(target for _, target in found),
    )
    if named:
        shares = _shares(named, _rivals(found), by_iban, entry.amount, directory)
        return Match(shares, named[0].rule) if shares else Match(hints=hints)
    for rule, contract_ids in ((Rule.MANDATE, by_mandate), (Rule.IBAN_AND_AMOUNT, by_iban)):
        expecting = [pk for pk in contract_ids if directory.expects(pk, entry.amount)]
        if len(expecting) == 1:
            return Match((Share(expecting[0], entry.amount),), rule)
    return Match(hints=hints)


def _named(
    found: list[tuple[Mention, Target]], by_iban: Set[int], amount: Decimal, directory: Directory
) -> list[Target]:
    """The targets worth believing. A customer's number counts only where nothing else is named."""
    named = [target for mention, target in found if mention.is_distinct] or [
        target
        for mention, target in found
        if target.contract_id in by_iban
        or (
            len(mention.key) >= 4
            and mention.end - mention.start == 1
            and not _YEAR.fullmatch(mention.key)
            and directory.expects(target.contract_id, amount)
        )
    ]
    customers = {target.contract_id for target in named if target.rule == Rule.CUSTOMER}
    precise = [target for target in named if target.rule != Rule.CUSTOMER]
    confirmed = [target for target in precise if target.contract_id in customers]
    return sorted(confirmed or precise or named, key=lambda target: target.rule != Rule.ITEM)


def _rivals(found: list[tuple[Mention, Target]]) -> bool:
    """Whether the same words can be read as the numbers of two contracts: "V-10 01"."""
    distinct = [
        (mention, target)
        for mention, target in found
        if mention.is_distinct and target.rule != Rule.CUSTOMER
    ]
    return any(
        one.start < other.end and other.start < one.end and ours.contract_id != theirs.contract_id
        for one, ours in distinct
        for other, theirs in distinct
    )


def _shares(
    named: list[Target], rivals: bool, by_iban: Set[int], amount: Decimal, directory: Directory
) -> tuple[Share, ...]:
    contract_ids = list(dict.fromkeys(target.contract_id for target in named))
    if len(contract_ids) == 1:
        return (_share(contract_ids[0], amount, named),)
    if not rivals:
        owed = [_share(pk, _named_amount(pk, named, directory), named) for pk in contract_ids]
        if sum(share.amount for share in owed) == amount:
            return tuple(share for share in owed if share.amount)
        if named[0].rule != Rule.CUSTOMER:
            return ()
    for likely in (
        [pk for pk in contract_ids if pk in by_iban],
        [pk for pk in contract_ids if directory.expects(pk, amount)],
    ):
        if len(likely) == 1:
            return (_share(likely[0], amount, named),)
    return ()


def _share(contract_id: int, amount: Decimal, named: list[Target]) -> Share:
    items = (target.item_id for target in named if target.contract_id == contract_id)
    return Share(contract_id, amount, tuple(dict.fromkeys(filter(None, items))))


def _named_amount(contract_id: int, named: list[Target], directory: Directory) -> Decimal:
    item_ids = _share(contract_id, Decimal(0), named).item_ids
    if not item_ids:
        return directory.owed(contract_id)
    open_items = directory.open_items.get(contract_id, {})
    return sum((open_items.get(pk, Decimal(0)) for pk in item_ids), Decimal(0))
