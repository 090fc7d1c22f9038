"""Finds the customers whose names a bank line carries, however the bank has spelled them."""

from collections import defaultdict
from collections.abc import Iterable, Set

from payments.formats.entries import Entry
from payments.formats.text import words

_FILLERS = frozenset(
    {"AG", "CO", "DER", "DIE", "DR", "EG", "EHELEUTE", "EV", "FAM", "FAMILIE", "FRAU", "FUER"}
    | {"GBR", "GMBH", "HERR", "HERRN", "KG", "MBH", "ODER", "OHG", "PROF", "UG", "UND", "VON"}
)


def name_words(text: str) -> list[str]:
    """The words that tell one name from another."""
    return [word for word in words(text) if len(word) > 1 and word not in _FILLERS]


def surname(name: str) -> str:
    return "".join(name_words(name.partition(",")[0])[-1:])


class Names:
    """Customers' names by contract id, kept only if their surname is among the `wanted` words."""

    def __init__(self, rows: Iterable[tuple[int, str]] = (), wanted: Set[str] = frozenset()):
        self._by_surname: dict[str, dict[frozenset[str], list[int]]] = defaultdict(dict)
        for contract_id, name in rows:
            if (last := surname(name)) in wanted:
                bearers = self._by_surname[last].setdefault(frozenset(name_words(name)), [])
                bearers.append(contract_id)

    def in_full(self, text: str) -> set[int]:
        found = set(name_words(text))
        return {
            contract_id
            for word in found
            for name, bearers in self._by_surname.get(word, {}).items()
            if name <= found
            for contract_id in bearers
        }

    def by_surname(self, text: str) -> set[int]:
        return {
            contract_id
            for word in name_words(text)
            for bearers in self._by_surname.get(word, {}).values()
            for contract_id in bearers
        }


def words_of(entries: Iterable[Entry]) -> set[str]:
    return {word for entry in entries for word in name_words(f"{entry.name} {entry.purpose}")}
