"""Whose money an incoming transfer is. It is booked only where the evidence agrees."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property

from core.money import ZERO
from payments.formats.entries import Entry
from payments.formats.text import capitals, folded
from payments.statements import purposes
from payments.statements.evidence import WEIGHTS, Directory, Rule, Target
from payments.statements.months import month_spans, months_in
from payments.statements.names import carries, is_agency, name_words
from payments.statements.purposes import Mention

MOST_SUGGESTED = 8
FEW = 3
"""A surname or an amount that more contracts share points to none of them."""

_LARGEST_GROUP = 100
"""Of contracts among which a line that names none is tried as a split."""
_ROUNDED_UP = Decimal("1.25")
"""Up to this multiple of the instalment, an amount is too small to be for two contracts."""
_EVERYDAY = re.compile(
    "ABSCHL|WAERME|HEIZ|ZAHLUNG|RECHNUNG|DAUERAUFTRAG|UEBERWEIS|MONAT|^(?:REST|RATE|DANKE|BIS)$"
)


@dataclass(frozen=True, slots=True)
class Share:
    contract_id: int
    amount: Decimal
    item_ids: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Match:
    """Either the shares to book and their rule, or a doubt."""

    shares: tuple[Share, ...] = ()
    rule: str = ""
    hints: tuple[Target, ...] = ()
    """Every reason for each suggested contract, the likeliest contract first."""
    doubt: str = ""
    split: tuple[Share, ...] = ()
    """Shares that add up, for a clerk to confirm."""


def match(entry: Entry, directory: Directory) -> Match:
    return Transfer(entry, directory).match()


class Transfer:
    """One bank line, read against the books."""

    def __init__(self, entry: Entry, directory: Directory) -> None:
        self._entry, self._books = entry, directory
        self._text = purposes.text_of(entry)
        self._found = [
            (mention, target)
            for mention in purposes.mentions(self._text)
            for target in directory.numbers.get(mention.key, ())
        ]
        self._by_iban = directory.ibans.get(entry.iban, set())
        self._by_mandate = directory.mandates.get(folded(entry.mandate_reference), set())
        self._believed = self._believe()
        self._named = _most_precise([target for _, target in self._believed])

    @property
    def named_contracts(self) -> set[int]:
        return {target.contract_id for target in self._named}

    def match(self) -> Match:
        if len(self._by_mandate) == 1:
            return self._whole(min(self._by_mandate), Rule.MANDATE)
        if abbreviated := self._abbreviated():
            return abbreviated
        return self._by_number() if self._named else self._by_account()

    def share(self, contract_id: int, amount: Decimal, more: Sequence[Target] = ()) -> Share:
        """With the claims that the purpose names by number or month."""
        books = self._books
        items = self._items(contract_id, [*self._named, *more])
        months = self._months(contract_id, names_invoice=bool(items))
        items += filter(None, (books.months.get((contract_id, month)) for month in months))
        usual = (
            *books.open_items.get(contract_id, {}).values(),
            books.instalments.get(contract_id),
        )
        if not items and amount not in usual:
            lost = sorted(books.written_off.get(contract_id, {}))
            items = [pk for pk in lost if books.unpaid(contract_id, pk) == amount][:1]
        return Share(contract_id, amount, tuple(dict.fromkeys(items)))

    def suggestions(self) -> Match:
        """What speaks for which contract, even if the line could be booked."""
        found = self.match()
        if not found.shares:
            return found
        split = found.shares if len(found.shares) > 1 else ()
        return self._open("", [Target(s.contract_id, Rule(found.rule)) for s in split], split)

    # What the purpose names

    def _expects(self, contract_id: int) -> bool:
        return self._books.expects(contract_id, self._entry.amount, self._entry.booked_on)

    def _believe(self) -> list[tuple[Mention, Target]]:
        """Bare digits count only where the account or the amount confirms them."""
        return [pair for pair in self._found if pair[0].is_distinct] or [
            (mention, target)
            for mention, target in self._found
            if target.contract_id in self._by_iban
            or (
                len(mention.key) >= 4
                and mention.word_count == 1
                and not purposes.YEAR.fullmatch(mention.key)
                and self._expects(target.contract_id)
            )
        ]

    @staticmethod
    def _items(contract_id: int, targets: Iterable[Target]) -> list[int]:
        return [t.item_id for t in targets if t.item_id and t.contract_id == contract_id]

    def _months(self, contract_id: int, *, names_invoice: bool) -> list[date]:
        return months_in(
            purposes.without(self._text, ((m.start, m.end) for m, _ in self._believed)),
            self._entry.booked_on,
            names=name_words(f"{self._entry.name} {self._books.customer_name(contract_id)}"),
            names_invoice=names_invoice,
        )

    @cached_property
    def _by_name(self) -> set[int]:
        return self._books.names.in_full(f"{self._entry.name} {self._entry.purpose}")

    def _carries_name(self, contract_id: int) -> bool:
        text = f"{self._entry.name} {self._entry.purpose}"
        return carries(text, self._books.customer_name(contract_id))

    def _has_rivals(self) -> bool:
        """Whether the same words can be read as the numbers of two contracts: "V-10 01"."""
        distinct = [(m, t) for m, t in self._found if m.is_distinct and t.rule != Rule.CUSTOMER]
        return any(
            one.overlaps(other) and ours.contract_id != theirs.contract_id
            for one, ours in distinct
            for other, theirs in distinct
        )

    # Several contracts

    def _split(self, targets: Sequence[Target]) -> tuple[Share, ...]:
        """Shares that are exactly what each contract owes, read in the same way for all."""
        books, day = self._books, self._entry.booked_on
        contract_ids = list(dict.fromkeys(target.contract_id for target in targets))

        def instalment(pk: int) -> Decimal:
            return ZERO if pk in books.ended else books.instalments.get(pk, ZERO)

        def of_months(pk: int) -> Decimal:
            items = (books.months.get((pk, m), 0) for m in self._months(pk, names_invoice=False))
            return sum((books.unpaid(pk, item) or instalment(pk) for item in items), ZERO)

        def owed(pk: int, reading: Callable[[int], Decimal]) -> Decimal:
            if not self._items(pk, targets):
                return reading(pk)
            return sum((books.unpaid(pk, i) for i in self.share(pk, ZERO, targets).item_ids), ZERO)

        readings: tuple[Callable[[int], Decimal], ...] = (
            of_months,
            books.owed,
            lambda pk: books.owed(pk, day),
            instalment,
            lambda pk: books.owed(pk) or instalment(pk),
        )
        for reading in readings:
            amounts = {pk: owed(pk, reading) for pk in contract_ids}
            if sum(amounts.values()) == self._entry.amount:
                return tuple(self.share(pk, part, targets) for pk, part in amounts.items() if part)
        return ()

    def _abbreviated(self) -> Match | None:
        """ "V-1001, 1002, 1003" is never booked to the first, nor split without a clerk."""
        anchors = [m for m, t in self._believed if m.is_distinct and t.rule != Rule.CUSTOMER]
        if not anchors:
            return self._by_serials()
        short = purposes.abbreviations(self._entry, anchors)
        listed, between = self._resolved(short.listed), self._resolved(short.between)
        doubt = "Der Verwendungszweck kürzt mehrere Nummern ab"
        for more in (listed, listed + between):
            split = self._split([*self._named, *more]) if more else ()
            if {s.contract_id for s in split} & {t.contract_id for t in more} and len(split) > 1:
                if more == listed and self._are_in_full(more):
                    return Match(split, self._named[0].rule)
                return self._open(doubt, more, split)
        named = self.named_contracts
        if not (others := [t for t in listed + between if t.contract_id not in named]):
            is_unclear = short.has_others and not self._split(self._named)
        elif any(t.contract_id not in named for t in self._resolved(short.sure)):
            is_unclear = True
        else:
            usual = sum(self._books.instalments.get(pk, ZERO) for pk in named)
            is_much = self._entry.amount > usual * _ROUNDED_UP
            is_unclear = is_much and not any(map(self._expects, named))
        return self._open(doubt, others) if is_unclear else None

    def _resolved(self, keys: Iterable[str]) -> list[Target]:
        return [
            Target(target.contract_id, Rule.SHORTENED, target.item_id)
            for key in keys
            for target in self._books.numbers.get(key, ())
            if target.rule != Rule.CUSTOMER
        ]

    def _are_in_full(self, targets: Iterable[Target]) -> bool:
        """A contract's number can consist of digits alone."""
        whole = {t.contract_id for m, t in self._found if t.rule == Rule.CONTRACT}
        return all(target.contract_id in whole for target in targets)

    @cached_property
    def _serials(self) -> list[Target]:
        known = [mention for mention, _ in self._believed if mention.is_distinct]
        return [
            Target(pk, Rule.SHORTENED)
            for number in purposes.loose_numbers(self._entry, known)
            if not purposes.YEAR.fullmatch(number[0])
            for pk in sorted(self._books.serials.get(number[0], ()))
        ]

    def _by_serials(self) -> Match | None:
        """ "Abschläge 1001, 1002", without the letters that the numbers begin with."""
        if len(self._serials) < 2 or len(split := self._split(self._serials)) < 2:
            return None
        if self._are_in_full(self._serials):
            return Match(split, Rule.CONTRACT)
        return self._open("Der Verwendungszweck kürzt mehrere Nummern ab", self._serials, split)

    def _by_number(self) -> Match:
        rule = self._named[0].rule
        contract_ids = list(dict.fromkeys(target.contract_id for target in self._named))
        if len(contract_ids) == 1:
            return self._checked(contract_ids[0], rule)
        if not self._has_rivals():
            if split := self._split(self._named):
                if rule == Rule.CUSTOMER and self._contradiction(split[0].contract_id):
                    return self._checked(split[0].contract_id, rule)
                return Match(split, rule)
            if rule != Rule.CUSTOMER:
                return self._open("Der Betrag ist nicht, was die genannten Verträge schulden")
        for likely in (
            [pk for pk in contract_ids if pk in self._by_iban],
            [pk for pk in contract_ids if self._expects(pk)],
        ):
            if len(likely) == 1:
                return self._checked(likely[0], rule)
        return self._open("Nicht eindeutig")

    # The payer's account

    @cached_property
    def _pays_for_others(self) -> bool:
        customers = {self._books.customer_id(pk) for pk in self._by_iban}
        return len(customers) > 1 or is_agency(self._entry.name)

    @cached_property
    def _own(self) -> set[int]:
        """The contracts of the customer whose account it is."""
        books, entry = self._books, self._entry
        if self._pays_for_others:
            return self._by_iban & books.names.in_full(entry.name)
        return {pk for pk in self._by_iban if (entry.iban, pk) not in books.strangers}

    def _checked(self, contract_id: int, rule: Rule) -> Match:
        doubt = self._contradiction(contract_id)
        return self._open(doubt) if doubt else self._whole(contract_id, rule)

    def _contradiction(self, named: int) -> str:
        """Why the number of this contract may be a mistake."""
        books, fits = self._books, self._expects(named)
        if named in books.ended and not books.owed(named) and not books.written_off.get(named):
            mine = self._own | self._by_name
            if any(self._expects(pk) for pk in mine - books.ended):
                return "Der genannte Vertrag ist beendet, und der Betrag passt zu einem anderen"
        customer = books.customer_id(named)
        if any(books.customer_id(pk) == customer for pk in self._by_iban):
            return ""
        if self._is_named_twice(named) or self._carries_name(named):
            return ""
        if self._own and (not fits or any(map(self._expects, self._own))):
            return "Das Konto des Zahlers gehört zu einem anderen Kunden"
        known = set() if self._pays_for_others else self._by_iban
        is_usual = known and self._entry.amount in books.amounts.get(self._entry.iban, ())
        if not fits and (is_usual or any(map(self._expects, known | self._few(self._by_name)))):
            return "Zahler und Betrag passen zu einem anderen Vertrag"
        return ""

    def _is_named_twice(self, contract_id: int) -> bool:
        """Two numbers that agree, as a QR code has them, are no typing error."""
        own = [m for m, t in self._found if t.contract_id == contract_id and m.is_distinct]
        return any(a.key != b.key and not a.overlaps(b) for a in own for b in own)

    def _by_account(self) -> Match:
        expecting = [pk for pk in self._by_mandate if self._expects(pk)]
        if len(expecting) == 1:
            return self._whole(expecting[0], Rule.MANDATE)
        books, entry = self._books, self._entry
        meant = books.names.in_full(entry.purpose)
        if meant & self._by_iban:
            likely = meant & self._by_iban
        elif meant and (not self._own or any(map(self._expects, meant))):
            likely = set()
        elif self._pays_for_others:
            likely = self._own
        else:
            likely = {pk for pk in self._by_iban if pk in self._own or self._is_as_before(pk)}
        expecting = [pk for pk in likely if self._expects(pk)]
        if len(expecting) == 1 and len({books.customer_id(pk) for pk in likely}) == 1:
            return self._whole(expecting[0], Rule.IBAN_AND_AMOUNT)
        group = likely or (set() if meant else self._by_iban)
        targets = [Target(pk, Rule.IBAN) for pk in sorted(group)]
        split = self._split(targets) if len(targets) <= _LARGEST_GROUP else ()
        for_others = self._by_iban and not likely
        doubt = "Dieses Konto zahlt für andere" if for_others else "Nicht eindeutig"
        return self._open(doubt, split=split if len(split) > 1 else ())

    def _is_as_before(self, contract_id: int) -> bool:
        """Whether somebody else's account says nothing that it has not said for this contract."""
        text = capitals(self._entry.purpose)
        said = name_words(purposes.without(text, month_spans(text, self._entry.booked_on)))
        before = self._books.strangers[self._entry.iban, contract_id]
        return all(word in before or _EVERYDAY.search(word) for word in said)

    # The result

    def _whole(self, contract_id: int, rule: Rule) -> Match:
        amount = self._entry.amount
        if amount > self._books.limit(contract_id) and not self._expects(contract_id):
            return self._open("Der Betrag übersteigt den Saldo und die Abschläge eines Jahres")
        return Match((self.share(contract_id, amount),), rule)

    def _few(self, contract_ids: set[int]) -> set[int]:
        return contract_ids if len(contract_ids) <= MOST_SUGGESTED else set()

    def _open(self, doubt: str, more: Sequence[Target] = (), split: Sequence[Share] = ()) -> Match:
        books = self._books
        reasons: dict[int, dict[Rule, None]] = defaultdict(dict)

        def add(rule: Rule, contract_ids: Iterable[int]) -> None:
            for pk in sorted(contract_ids):
                reasons[pk][rule] = None

        for target in (*(target for _, target in self._believed), *more):
            add(target.rule, [target.contract_id])
        add(Rule.PAID_BEFORE, {s.contract_id for s in split} - reasons.keys() - self._own)
        kept = set(reasons) | {share.contract_id for share in split}
        add(Rule.MANDATE, self._by_mandate)
        add(Rule.IBAN, self._own)
        add(Rule.NAME, self._few(self._by_name) | (self._by_name & reasons.keys()))
        others = self._by_iban - self._own
        if self._pays_for_others and reasons:
            others &= reasons.keys()
        add(Rule.PAID_BEFORE, self._few(others) or self._few(set(filter(self._expects, others))))
        if not reasons:
            for target in (target for _, target in self._found):
                add(target.rule, [target.contract_id])
            serials = {target.contract_id for target in self._serials}
            add(Rule.SHORTENED, filter(self._expects, serials - reasons.keys()))
            add(Rule.SURNAME, books.names.by_surname(self._entry.name, FEW))
        add(Rule.AMOUNT, [pk for pk in reasons if self._expects(pk)])
        ranked = sorted(reasons, key=lambda pk: -sum(WEIGHTS[rule] for rule in reasons[pk]))
        hints = tuple(
            Target(pk, rule)
            for place, pk in enumerate(ranked)
            if place < MOST_SUGGESTED or pk in kept
            for rule in reasons[pk]
        )
        return Match(hints=hints, doubt=doubt if hints else "", split=tuple(split))


def _most_precise(named: Sequence[Target]) -> list[Target]:
    """A customer's number counts only where nothing else is named."""
    customers = {target.contract_id for target in named if target.rule == Rule.CUSTOMER}
    precise = [target for target in named if target.rule != Rule.CUSTOMER]
    confirmed = [target for target in precise if target.contract_id in customers]
    return sorted(confirmed or precise or named, key=lambda target: target.rule != Rule.ITEM)
