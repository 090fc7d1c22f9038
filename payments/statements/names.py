"""Finds the customers whose names a bank line carries, however the bank has spelled them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Set

from payments.formats.text import folded, words

_FILLERS = frozenset(
    {"AG", "CO", "DER", "DIE", "DR", "EG", "EHELEUTE", "EV", "FAM", "FAMILIE", "FRAU", "FUER"}
    | {"GBR", "GMBH", "HERR", "HERRN", "KG", "MBH", "ODER", "OHG", "PROF", "UG", "UND", "VON"}
)
_AGENCY = re.compile(
    "JOBCENTER|BUNDESAGENTUR|AGENTURFUERARBEIT|SOZIALAMT|LANDRATSAMT|LANDKREIS|WOHNGELD|VERWALT"
    "|(?:STADT|KREIS|GEMEINDE|LANDES|BUNDES|BEZIRKS)(?:HAUPT|OBER)?KASSE|BETREU|TREUHAND|INKASSO"
)


def name_words(text: str) -> list[str]:
    """The words that tell one name from another."""
    return [w for w in words(text) if (len(w) > 1 or w.isdigit()) and w not in _FILLERS]


def surname(name: str) -> str:
    return "".join([word for word in name_words(name.partition(",")[0]) if word.isalpha()][-1:])


def carries(text: str, name: str) -> bool:
    """Whether the whole name stands in the text, in any order."""
    wanted = set(name_words(name))
    return bool(wanted) and wanted <= set(name_words(text))


def is_agency(name: str) -> bool:
    """An office or manager, whose business it is to pay for other people."""
    return _AGENCY.search(folded(name)) is not None


class Names:
    """Finds contract ids by their customers' names, in texts made of the `wanted` words."""

    def __init__(self, rows: Iterable[tuple[int, str]] = (), wanted: Set[str] = frozenset()):
        self._surnames: dict[str, list[int]] = defaultdict(list)
        # By two of a name's words, since thousands share a surname.
        self._names: dict[str, dict[str, list[tuple[set[str], int]]]] = defaultdict(dict)
        for contract_id, name in rows:
            if (last := surname(name)) in wanted:
                self._surnames[last].append(contract_id)
                if (parts := set(name_words(name))) <= wanted:
                    other = min(parts - {last}, default=last)
                    self._names[last].setdefault(other, []).append((parts, contract_id))

    def in_full(self, text: str) -> set[int]:
        found = set(name_words(text))
        return {
            contract_id
            for last in found
            if (bearers := self._names.get(last))
            for other in found
            for parts, contract_id in bearers.get(other, ())
            if parts <= found
        }

    def by_surname(self, text: str, most: int) -> set[int]:
        """Leaves out a surname that more than `most` contracts share."""
        bearers = (self._surnames.get(word, []) for word in name_words(text))
        return {contract_id for found in bearers if len(found) <= most for contract_id in found}
