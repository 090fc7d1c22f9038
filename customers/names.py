"""A person's name in its parts, and how a letter greets them."""

import re
from dataclasses import dataclass

MR, MS, COUPLE, FAMILY = "mr", "ms", "couple", "family"
SALUTATIONS = {MS: "Frau", MR: "Herr", COUPLE: "Frau und Herr", FAMILY: "Familie"}

_SPELLINGS = {
    **dict.fromkeys(("herr und frau", "herrn und frau", "frau und herr", "eheleute"), COUPLE),
    **dict.fromkeys(("herr", "herrn", "hr.", "hr"), MR),
    **dict.fromkeys(("frau", "fr.", "fr"), MS),
    **dict.fromkeys(("familie", "fam.", "fam"), FAMILY),
}
_GREETINGS = {
    MR: "Sehr geehrter Herr {0},",
    MS: "Sehr geehrte Frau {0},",
    COUPLE: "Sehr geehrte Frau {0}, sehr geehrter Herr {0},",
    FAMILY: "Sehr geehrte Familie {0},",
}
_TITLES = ("Prof.", "Dr.")
_PARTICLES = frozenset(
    ("von", "van", "vom", "zu", "zum", "zur", "de", "der", "den", "di", "da", "del", "ten", "ter")
)
_WORD = re.compile(r"[^\W\d_]+([-'’][^\W\d_]+)*")
_NO_PERSON = re.compile(
    r"\b(gmbh|ag|kg|ohg|gbr|ug|eg|weg|und|firma|stadt|gemeinde|erben|nachlass|praxis|hotel|"
    r"gasthaus|gasthof|autohaus|pension|\w+(gemeinschaft|verwaltung|verein|amt|rei))\b",
    re.IGNORECASE,
)
_LONGEST = 100


@dataclass(frozen=True, slots=True)
class Name:
    """A title such as Dr. stands before the first name."""

    salutation: str = ""
    first: str = ""
    last: str = ""

    @property
    def whole(self) -> str:
        """As an address shows it. A surname alone needs its salutation."""
        is_named = any(word not in _TITLES for word in self.first.split())
        lead = "" if is_named else SALUTATIONS.get(self.salutation, "")
        return " ".join(filter(None, (lead, self.first, self.last)))

    def fits(self, text: str) -> bool:
        """Whether the text is this name, in whatever order and with or without a salutation."""
        own = _words(f"{self.first} {self.last}")
        return bool(self.last) and own in (_words(text), _words(_without_salutation(text)[1]))

    def greeting(self) -> str:
        """A letter's first line, or "" without a salutation: it is never guessed from a name."""
        if not (self.salutation and self.last):
            return ""
        is_one = self.salutation in (MR, MS)
        titles = [title for title in _TITLES if is_one and title in self.first.split()]
        return _GREETINGS[self.salutation].format(" ".join([*titles[:1], self.last]))


def salutation_of(text: str) -> str:
    """The stored value for a word such as "Herrn" or "Eheleute", or "" for any other."""
    return _SPELLINGS.get(" ".join(text.lower().split()), "")


def split_name(text: str) -> Name:
    """The parts of a person's name, or none where they are in doubt.

    Of "Anna Maria Berg", nobody can say whether Maria is a first name.
    """
    salutation, rest = _without_salutation(text)
    if len(rest) > _LONGEST or _NO_PERSON.search(rest):
        return Name()
    surname, comma, given = rest.partition(",")
    words = (given if comma else rest).split()
    titles = []
    while words and words[0] in _TITLES:
        titles.append(words.pop(0))
    if comma:
        first, last = words, surname.split()
    elif salutation and words and (len(words) == 1 or words[0] in _PARTICLES):
        first, last = [], words
    else:
        cut = next((n for n, word in enumerate(words) if n and word in _PARTICLES), 1)
        first, last = words[:cut], words[cut:]
    is_plain = all(_WORD.fullmatch(word) for word in (*first, *last))
    if not is_plain or sum(word not in _PARTICLES for word in last) != 1:
        return Name()
    return Name(salutation, " ".join([*titles, *first]), " ".join(last))


def _without_salutation(text: str) -> tuple[str, str]:
    words = text.split()
    for count in (3, 1):
        if len(words) > count and (salutation := salutation_of(" ".join(words[:count]))):
            return salutation, " ".join(words[count:])
    return "", " ".join(words)


def _words(text: str) -> list[str]:
    return sorted(text.replace(",", " ").casefold().split())
