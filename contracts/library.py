"""The sample clauses and example templates that ship as data files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from contracts.terms import Values
from contracts.wording.clauses import Clause

_DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Sample:
    clause: Clause
    values: Values
    standard: bool


@dataclass(frozen=True)
class Blueprint:
    """A template before it is stored. An annex is a title and a TemplateAnnex.Kind."""

    name: str
    title: str
    clauses: tuple[Clause, ...]
    annexes: tuple[tuple[str, str], ...]
    values: Values


def _read(path: Path) -> Any:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


@cache
def samples() -> Mapping[str, Sample]:
    return {
        row["key"]: Sample(
            Clause(row["key"], row["title"], row["text"].strip(), row.get("audience", "")),
            row.get("values", {}),
            row.get("standard", False),
        )
        for row in _read(_DATA / "library.yaml")
    }


def standard() -> Blueprint:
    """A contract that stays within the ordinance in every point."""
    return Blueprint(
        name="Standardvertrag nach AVBFernwärmeV",
        title="Wärmelieferungsvertrag",
        clauses=tuple(sample.clause for sample in samples().values() if sample.standard),
        annexes=(
            ("Preisblatt", "prices"),
            ("Grundstück und Gebäude", "buildings"),
            ("Technische Anschlussbedingungen", "file"),
            ("AVBFernwärmeV", "file"),
            ("Widerrufsformular", "withdrawal"),
        ),
        values={},
    )


def examples() -> Iterator[tuple[str, Blueprint]]:
    """Each with the code of its tariff."""
    for path in sorted((_DATA / "templates").glob("*.yaml")):
        data = _read(path)
        yield (
            data["tariff"],
            Blueprint(
                name=data["name"],
                title=data["title"],
                clauses=tuple(_clause(entry) for entry in data["clauses"]),
                annexes=tuple((row["title"], row.get("kind", "file")) for row in data["annexes"]),
                values=data["values"],
            ),
        )


def _clause(entry: str | Mapping[str, str]) -> Clause:
    if isinstance(entry, str):
        return samples()[entry].clause
    return replace(samples()[entry["key"]].clause, **{k: v.strip() for k, v in entry.items()})
