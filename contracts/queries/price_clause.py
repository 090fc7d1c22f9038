"""The sources of a price clause, and what speaks against it before a contract is signed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from contracts.documents import providers
from contracts.estimate import price_day
from contracts.models import Conditions, Contract
from contracts.queries.finding import conditions_on
from contracts.wording.clauses import Clause
from core import german
from networks.models import Supplier
from tariffs.engine.check import clause_warnings
from tariffs.engine.sheet import in_force
from tariffs.engine.terms import Terms
from tariffs.models import Series
from tariffs.queries import load_book


@dataclass(frozen=True, slots=True)
class Source:
    code: str
    name: str
    text: str
    """Empty where nobody has named it."""


def index_sources(terms: Terms, supplier: Supplier) -> list[Source]:
    codes = {code for component in terms.components for code in component.series_codes}
    if not codes:
        return []
    named = {c: text for find in providers.index_sources for c, text in find(supplier).items()}
    return [
        Source(
            series.code,
            series.name,
            f"{series.citation} (genesis.destatis.de)"
            if series.genesis_table
            else series.citation or named.get(series.code, ""),
        )
        for series in Series.objects.filter(code__in=codes)
    ]


def price_warnings(contract: Contract, text: Sequence[Clause], today: date) -> Iterator[str]:
    conditions = conditions_on(contract, Conditions.FROM_THE_START)
    terms, version_id = conditions.tariff_version.terms, conditions.tariff_version_id
    if unnamed := [one.code for one in index_sources(terms, contract.supplier) if not one.text]:
        yield (
            f"Der Vertrag nennt keine Quelle für {german.listed(unnamed)}. Das kann die "
            "Preisänderungsklausel unwirksam machen (§ 24 Abs. 4 AVBFernwärmeV). Bitte tragen Sie "
            "die Quelle bei der Indexreihe ein."
        )
    book = load_book(conditions.tariff_id)
    day = price_day(book, version_id, max(today, contract.agreed_start or today))
    for history in in_force(book, day, version_id):
        title, released = history.component.title, history.on(day)
        yield from (f"Preisprüfung, {title}: {w}" for w in clause_warnings(history.component))
        if released and released.derivation and released.derivation.prices != released.prices:
            yield (
                f"Preisprüfung, {title}: Der Preis vom {german.day(released.valid_from)} ist nicht "
                "das Ergebnis seiner Formel."
            )
    about = [f"„{clause.title}“" for clause in text if "Formel" in clause.text]
    if about and not any(component.formula for component in terms.components):
        yield f"Der Tarif hat keine Formel, doch von einer ist die Rede in {german.listed(about)}."
    unpriced = [c.label for c in terms.components if c.kind == "once" and c.individual]
    if unpriced and providers.connection_costs_of(contract) is None:
        yield (
            f"Zu diesem Vertrag gibt es kein Angebot, das {german.listed(unpriced)} beziffert. "
            "Für einen neuen Anschluss erstellen Sie es im Anschlussvorgang."
        )
