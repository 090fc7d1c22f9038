"""From a template's clauses and a contract's changes to the numbered text.

A placeholder is a name from a fixed list in single braces, such as `{kunde}`, or a reference to
another clause, such as `{§laufzeit}`. Whatever else is typed stays the text it is.
"""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count

from contracts.terms import Terms
from contracts.wording.parameters import BY_PLACEHOLDER, Parameter

FACTS: Mapping[str, str] = {
    "versorger": "Name des Versorgers",
    "versorger_anschrift": "Anschrift des Versorgers",
    "versorger_kontakt": "Telefon und E-Mail des Versorgers",
    "versorger_sitz": "Ort des Versorgers",
    "kunde": "Name des Kunden",
    "kunde_anschrift": "Anschrift des Kunden",
    "vertragsnummer": "Vertragsnummer",
    "netz": "Name des Wärmenetzes",
    "abnahmestelle": "Anschrift der Abnahmestelle",
    "flurstueck": "Gemarkung, Flur und Flurstück",
    "tarif": "Name des Tarifs",
    "leistung": "Vereinbarte Leistung",
    "warmwasserleistung": "Leistung für Warmwasser",
    "ruecklauftemperatur": "Vereinbarte Rücklauftemperatur",
    "volumenstrom": "Höchster Volumenstrom",
    "anschlusskosten": "Ein Satz mit den angebotenen Anschlusskosten",
    "lieferbeginn": "Vereinbarter Lieferbeginn",
    "erstlaufzeit": "Länge der ersten Laufzeit",
    "abrechnungszeitraum": "Abrechnungszeitraum",
    "verordnung_stand": "Stichtag für die Fassung der AVBFernwärmeV",
}

WITHDRAWAL = "widerruf"
"""How the key of a clause begins that instructs on withdrawal."""

_PLACEHOLDER = re.compile(r"(?<!\{)\{(§?)([a-z0-9_]{1,60})\}(?!\})")
_ITEM = "- "
_HEADING = "# "
_FIXED_TERM = re.compile(
    r"\{(laufzeitende|erstlaufzeit|kuendigungsfrist|verlaengerung|regel_verspaeteter_beginn)\}"
)
_OPEN_TERM = (
    "{regel_unbefristet} Jede Seite kann ihn kündigen. Die Kündigungsfrist beträgt "
    "{kuendigungsfrist_unbefristet} {kuendigungstermin}."
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})


@dataclass(frozen=True, slots=True)
class Clause:
    """`audience` is empty for a clause of every contract."""

    key: str
    title: str
    text: str
    audience: str = ""


@dataclass(frozen=True, slots=True)
class Change:
    """Replaces the clause with that key or adds one after `after`; without `clause` it drops it."""

    key: str
    clause: Clause | None
    after: str = ""


@dataclass(frozen=True, slots=True)
class Paragraph:
    text: str
    items: tuple[str, ...] = ()
    is_heading: bool = False


@dataclass(frozen=True, slots=True)
class Section:
    number: int
    key: str
    title: str
    paragraphs: tuple[Paragraph, ...]

    @property
    def is_numbered(self) -> bool:
        """A text with headings of its own, such as a statutory model, gets no numbers."""
        return len(self.paragraphs) > 1 and not any(p.is_heading for p in self.paragraphs)

    @property
    def is_about_withdrawal(self) -> bool:
        return self.key.startswith(WITHDRAWAL)


def free_key(title: str, taken: Container[str]) -> str:
    """A name for references to a new clause, made from its title."""
    stem = (
        re.sub(r"[^a-z0-9]+", "_", title.lower().translate(_UMLAUTS)).strip("_")[:40] or "klausel"
    )
    candidates = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
    return next(key for key in candidates if key not in taken)


def with_changes(clauses: Iterable[Clause], changes: Iterable[Change]) -> list[Clause]:
    # Dropped clauses keep their place until the end, since an added one may stand after them.
    slots: list[tuple[str, Clause | None]] = [(clause.key, clause) for clause in clauses]
    for change in changes:
        keys = [key for key, _ in slots]
        if change.key in keys:
            slots[keys.index(change.key)] = (change.key, change.clause)
        else:
            place = keys.index(change.after) + 1 if change.after in keys else len(slots)
            slots.insert(place, (change.key, change.clause))
    return [clause for _, clause in slots if clause is not None]


def without_fixed_term(clauses: Sequence[Clause]) -> list[Clause]:
    """Words an open-ended contract: one paragraph replaces all that print a term or its notice."""
    is_said = any("{regel_unbefristet}" in clause.text for clause in clauses)
    worded = []
    for clause in clauses:
        lines = []
        for line in clause.text.splitlines():
            if not _FIXED_TERM.search(line):
                lines.append(line)
            elif not is_said:
                lines.append(_OPEN_TERM)
                is_said = True
        if lines:
            worded.append(replace(clause, text="\n".join(lines)))
    return worded if is_said else [*worded, Clause("unbefristet", "Kündigung", _OPEN_TERM)]


def addressed_to(clauses: Iterable[Clause], audiences: Iterable[str]) -> list[Clause]:
    wanted = {"", *audiences}
    return [clause for clause in clauses if clause.audience in wanted]


def parameters_in(texts: Iterable[str]) -> list[Parameter]:
    """The parameters that the texts print, each once, in their order."""
    names = (name for text in texts for mark, name in _PLACEHOLDER.findall(text) if not mark)
    return [BY_PLACEHOLDER[name] for name in dict.fromkeys(names) if name in BY_PLACEHOLDER]


def unknown_placeholders(clauses: Iterable[Clause]) -> list[str]:
    return [
        f"In „{clause.title}“ ist {{{name}}} kein Platzhalter und wird so gedruckt, wie es dasteht."
        for clause in clauses
        for mark, name in dict.fromkeys(_PLACEHOLDER.findall(clause.text))
        if not mark and name not in FACTS and name not in BY_PLACEHOLDER
    ]


def broken_references(clauses: Sequence[Clause]) -> list[str]:
    keys = {clause.key for clause in clauses}
    return [
        f"„{clause.title}“ verweist mit {{§{name}}} auf eine Klausel, die im Vertrag fehlt."
        for clause in clauses
        for mark, name in dict.fromkeys(_PLACEHOLDER.findall(clause.text))
        if mark and name not in keys
    ]


def compose(clauses: Sequence[Clause], terms: Terms, facts: Mapping[str, str]) -> list[Section]:
    """Each line of a clause is a paragraph; lines that begin with "- " are the items of a list.

    A line that begins with "# " is a heading.
    """
    numbers = {clause.key: number for number, clause in enumerate(clauses, start=1)}

    def fill(match: re.Match[str]) -> str:
        mark, name = match.groups()
        if mark:
            return f"§\N{NO-BREAK SPACE}{numbers[name]}" if name in numbers else match[0]
        if name in facts:
            return facts[name]
        if parameter := BY_PLACEHOLDER.get(name):
            # A parameter's wording is the program's own and may hold a fact; a fact is never
            # searched again.
            return _PLACEHOLDER.sub(fill, parameter.printed(getattr(terms, parameter.name)))
        return match[0]

    sections = []
    for number, clause in enumerate(clauses, start=1):
        paragraphs: list[Paragraph] = []
        for line in clause.text.splitlines():
            text = re.sub(" {2,}", " ", _PLACEHOLDER.sub(fill, line)).strip()
            if line.lstrip().startswith(_ITEM) and paragraphs:
                last = paragraphs.pop()
                paragraphs.append(Paragraph(last.text, (*last.items, text.removeprefix(_ITEM))))
            elif line.lstrip().startswith(_HEADING):
                paragraphs.append(Paragraph(text.removeprefix(_HEADING), is_heading=True))
            elif text:
                paragraphs.append(Paragraph(text))
        sections.append(Section(number, clause.key, clause.title, tuple(paragraphs)))
    return sections
