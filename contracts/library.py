"""The sample clauses and example templates that ship as data files."""

import hashlib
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


def digest(text: str) -> str:
    return hashlib.sha256(text.strip().encode()).hexdigest()[:12]


@cache
def _earlier() -> Mapping[str, list[str]]:
    digests: Mapping[str, list[str]] = _read(_DATA / "earlier.yaml")
    return digests


def is_unedited(clause: Clause) -> bool:
    """Whether its text is the library's, of this release or an earlier one."""
    sample = samples().get(clause.key)
    if sample is None:
        return False
    return clause.text == sample.clause.text or digest(clause.text) in _earlier()["library"]


def newer_wording(clause: Clause, blueprint: Blueprint | None = None) -> Clause | None:
    """What ships today in place of a clause that an earlier release shipped, if that differs."""
    shipped = digest(clause.text)
    own = {one.key: one for one in blueprint.clauses} if blueprint else {}
    if clause.key in own and shipped in (*_earlier()["library"], *_earlier()["templates"]):
        new = own[clause.key]
    elif clause.key in samples() and shipped in _earlier()["library"]:
        new = samples()[clause.key].clause
    else:
        return None
    return None if new.text == clause.text else new


@cache
def blueprints() -> Mapping[str, Blueprint]:
    """Those that ship, by name."""
    return {one.name: one for one in (standard(), *(example for _, example in examples()))}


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
    given = {name: text.strip() for name, text in entry.items()}
    sample = samples().get(entry["key"])
    return replace(sample.clause, **given) if sample else Clause(**given)
