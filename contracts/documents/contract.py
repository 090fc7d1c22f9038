"""The contract with its annexes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.template.loader import render_to_string

from contracts.documents import providers
from contracts.documents.price_sheet import PriceSheet, price_sheet
from contracts.models import Conditions, Contract, TemplateAnnex
from contracts.queries import wording
from contracts.queries.finding import conditions_on
from contracts.queries.loading import original_terms
from contracts.queries.price_clause import index_sources
from contracts.queries.prices import components_of, estimate_of
from contracts.queries.warnings import deviations_of
from contracts.terms import Terms
from contracts.wording.clauses import parameters_in
from contracts.wording.notice import notice_in_words
from contracts.wording.parameters import PARAMETERS
from core import documents, german, pdf
from core.letters import render_document
from core.models import Actor, Document
from tariffs.engine.terms import Row
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates


@dataclass(frozen=True, slots=True)
class _Part:
    annex: wording.Annex
    html: str


def contract_pdf(contract: Contract, today: date) -> bytes:
    """The stored PDF of a signed contract; of any other, its text as it stands."""
    if signed := getattr(contract, "signed_text", None):
        return documents.read(signed.document)
    return _render(contract, today)


def file_contract(contract: Contract, *, today: date, actor: Actor) -> Document:
    title = f"{contract.template_version.title} {contract.number}"
    title = title if contract.is_concluded else f"Entwurf: {title}"
    return documents.store(
        contract,
        content=_render(contract, today),
        filename=f"{contract}{'' if contract.is_concluded else ' Entwurf'}.pdf",
        title=title,
        kind="contract" if contract.is_concluded else "contract_draft",
        for_customer=True,
        actor=actor,
    )


def _render(contract: Contract, today: date) -> bytes:
    annexes = wording.annexes_of(contract)
    terms = original_terms(contract)
    conditions = conditions_on(contract, Conditions.FROM_THE_START)
    facts, sections = wording.facts_in_words(contract, terms), wording.sections_of(contract)
    point = contract.supply_point
    context = {
        "contract": contract,
        "customer": contract.customer,
        "supplier": contract.supplier,
        "point": point,
        "terms": terms,
        "facts": facts,
        "conditions": conditions,
        "dwellings": point.dwellings if conditions.dwellings is None else conditions.dwellings,
        "area": point.heated_area if conditions.heated_area is None else conditions.heated_area,
        "flow": wording.flow_in_words(contract, conditions),
        "design": providers.design_of(contract),
        "sections": sections,
        "has_model_instruction": any(one.key == "widerruf_muster" for one in sections),
        "annexes": annexes,
        "deviates": bool(deviations_of(contract)),
        **_prices(contract, conditions, today),
    }
    context["main_terms"] = list(_main_terms(contract, terms, facts))
    context["generated"] = [
        _Part(annex, _annex_html(contract, annex.kind, context))
        for annex in annexes
        if annex.kind != TemplateAnnex.Kind.FILE
    ]
    body = render_document(
        "contracts/pdf/contract.html",
        context,
        letterhead=contract.supplier.letterhead(),
        title=contract.template_version.title,
        reference=contract.number,
        draft=not contract.is_concluded,
    )
    files = [documents.read(annex.document) for annex in annexes if annex.document]
    return pdf.merge([body, *files]) if files else body


def _annex_html(contract: Contract, kind: str, context: Mapping[str, Any]) -> str:
    for draw in providers.annexes:
        if html := draw(contract, kind):
            return html
    return render_to_string(f"contracts/pdf/annex_{kind}.html", context)


def _main_terms(
    contract: Contract, terms: Terms, facts: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    """The first page's lines on term, notice and boundary."""
    yield "Lieferbeginn", facts["lieferbeginn"]
    if terms.open_ended:
        yield "Laufzeit", "unbefristet"
    else:
        end = contract.first_term_end
        first = f"bis zum {german.day(end)}" if end else f"{facts['erstlaufzeit']} ab Lieferbeginn"
        renewal = german.duration(terms.renewal_months)
        yield "Laufzeit", f"{first}; ohne Kündigung jeweils {renewal} länger"
    yield "Kündigungsfrist", notice_in_words(terms)
    boundary = PARAMETERS["boundary"]
    if boundary in parameters_in(clause.text for clause in wording.clauses_of(contract)):
        yield "Liefergrenze", boundary.shown(terms.boundary)


def _without_offered(sheet: PriceSheet, costs: providers.ConnectionCosts | None) -> PriceSheet:
    """An offer's amounts take the place of the list's."""
    if costs is None:
        return sheet
    offered = {line.component for line in costs.lines}
    kept = (
        line
        for line in sheet.lines
        if not (line.is_once and (line.is_individual or line.code in offered))
    )
    return replace(sheet, lines=tuple(kept))


def _prices(contract: Contract, conditions: Conditions, today: date) -> dict[str, Any]:
    days = (contract.signed_on, contract.agreed_start or contract.supply_start)
    day = max(one or today for one in days)
    estimate = estimate_of(contract, day)
    components, costs = components_of(contract), providers.connection_costs_of(contract)
    sources = index_sources(conditions.tariff_version.terms, contract.supplier)
    sheet = price_sheet(
        load_book(conditions.tariff_id),
        conditions.tariff_version_id,
        estimate.price_day,
        vat=vat_rates(),
        vat_day=day,
        series_names={source.code: source.name for source in sources},
    )
    is_consumer = contract.customer.is_consumer
    fees = providers.fees_of(contract.supply_point.network)
    return {
        "estimate": estimate,
        "prices": _without_offered(sheet, costs),
        "sources": sources,
        "costs": costs,
        "fees": [fee for fee in fees if fee.for_consumers in (None, is_consumer)],
        "agreed_prices": [
            (price, component.label, component.printed_unit(Row(unit=component.unit)))
            for price in contract.agreed_prices.all()
            if (component := components.get(price.component))
        ],
    }
