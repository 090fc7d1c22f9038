"""The numbers that a transfer's purpose may hold, in full or abbreviated."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from string import digits

from payments.formats.entries import Entry
from payments.formats.text import capitals
from payments.statements.months import month_spans

_MAX_WORDS = 9
_MAX_LENGTH = 40
_MAX_RANGE = 200
_WORD = re.compile("[A-Z]+|[0-9]+")
_LABEL = re.compile(r"(?:VERTRAGS?|RECHNUNGS?|KUNDEN?|KD)?(?:NUMMER|NR)|VERTRAG|RECHNUNG|KUNDE")
_DAY_OR_AMOUNT = re.compile(
    r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{0,4}|(?<![,0-9])[0-9.]+,[0-9]{2}(?![0-9])|[0-9]+ ?EUR"
)
_AND = re.compile(r"(?:[ .,;+/-]|UND|U|BIS)*")
_UP_TO = re.compile(r" *(?:-|BIS|\.\.+) *")
_AND_OTHERS = re.compile(r"[ ,]*(?:FF|U\. ?A|USW|ETC|U(?:ND|\.) ?(?:WEITERE|ANDERE))(?![A-Z])")
_TWO_ENDINGS = re.compile("#/([0-9]{2})/[0-9]{2}(?![0-9])")
YEAR = re.compile("(19|20)[0-9]{2}")


@dataclass(frozen=True, slots=True)
class Mention:
    """A stretch of the text that could be a number."""

    key: str
    start: int
    end: int
    word_count: int
    is_labelled: bool

    @property
    def is_distinct(self) -> bool:
        """Bare digits are too often a date or an amount."""
        if self.is_labelled or not self.key.isdigit():
            return True
        return len(self.key) >= (6 if self.word_count == 1 else 9)

    def overlaps(self, other: "Mention") -> bool:
        return self.start < other.end and other.start < self.end


@dataclass
class Abbreviations:
    """What may follow from "V-1001, 1002 bis 05", as keys like a mention's."""

    listed: list[str] = field(default_factory=list)
    between: list[str] = field(default_factory=list)
    """The inside of what may be a range."""
    sure: set[str] = field(default_factory=set)
    """Those that can hardly be a house number or the like."""
    has_others: bool = False
    """The text says "u. a." or "ff."."""


def text_of(entry: Entry) -> str:
    return capitals(f"{entry.purpose} {entry.end_to_end_id}")


def mentions(text: str) -> Iterator[Mention]:
    """A line break can cut a number anywhere, and can glue a label to it."""
    pieces: list[tuple[str, int]] = []
    for match in _WORD.finditer(text):
        word, label = match[0], _LABEL.match(match[0])
        if label and 0 < len(word) - label.end() <= 4:
            cut = label.end()
            pieces += [(word[:cut], match.start()), (word[cut:], match.start() + cut)]
        else:
            pieces.append((word, match.start()))
    for index, (_, start) in enumerate(pieces):
        labelled = index > 0 and _LABEL.fullmatch(pieces[index - 1][0]) is not None
        key = ""
        for count, (piece, at) in enumerate(pieces[index : index + _MAX_WORDS], 1):
            key += piece
            if len(key) > _MAX_LENGTH:
                break
            if not key.isalpha():
                yield Mention(key, start, at + len(piece), count, labelled)


def without(text: str, spans: Iterable[tuple[int, int]]) -> str:
    """The text with these stretches struck out, and everything else in its place."""
    for start, end in spans:
        text = text[:start] + "#" * (end - start) + text[end:]
    return text


def loose_numbers(entry: Entry, known: Sequence[Mention] = ()) -> list[re.Match[str]]:
    """The runs of digits that are no known number, day, month or amount."""
    text = without(text_of(entry), ((mention.start, mention.end) for mention in known))
    # "V-1001/03/22" may name a month as well as two more contracts.
    endings = {match.start(1) for match in _TWO_ENDINGS.finditer(text)}
    months = month_spans(text, entry.booked_on)
    text = without(text, (span for span in months if not endings & {span[0], span[0] + 1}))
    text = without(text, (match.span() for match in _DAY_OR_AMOUNT.finditer(text)))
    return list(re.finditer("[0-9]+", text))


def abbreviations(entry: Entry, known: Sequence[Mention]) -> Abbreviations:
    """Reads the digits after each known number as the end of another one."""
    text, found = text_of(entry), Abbreviations()
    known = sorted(set(known), key=lambda mention: (mention.start, mention.end))
    loose = loose_numbers(entry, known)
    for mention, following in zip(known, [*known[1:], None], strict=False):
        stem = mention.key.rstrip(digits)
        last_word = _WORD.findall(text[mention.start : mention.end])[-1]
        key, end, in_list = mention.key, mention.end, True
        for number in loose if last_word.isdigit() else ():
            if number.start() < mention.end or (following and number.start() > following.start):
                continue
            gap, ending = text[end : number.start()], number[0]
            in_list = in_list and _AND.fullmatch(gap) is not None
            is_whole = len(ending) >= max(3, len(last_word))
            if in_list or is_whole:
                other = mention.key[: max(len(stem), len(mention.key) - len(ending))] + ending
                found.listed.append(other)
                if in_list and is_whole and not YEAR.fullmatch(ending):
                    found.sure.add(other)
                _add_range(found, key, other, gap)
                key, end = other, number.end()
        if following:
            _add_range(found, key, following.key, text[end : following.start])
        found.has_others |= _AND_OTHERS.match(text, end) is not None
    return found


def _add_range(found: Abbreviations, first: str, last: str, gap: str) -> None:
    stem = first.rstrip(digits)
    if not _UP_TO.fullmatch(gap) or stem != last.rstrip(digits) or stem in (first, last):
        return
    numbers = range(int(first[len(stem) :]) + 1, int(last[len(stem) :]))
    if numbers.stop - numbers.start <= _MAX_RANGE:
        keys = [f"{stem}{number:0{len(first) - len(stem)}}" for number in numbers]
        found.between += keys
        if "-" not in gap:
            found.sure.update(keys)
