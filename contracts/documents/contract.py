"""The contract with its annexes."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from contracts.documents.price_sheet import price_sheet
from contracts.models import Conditions, Contract, TemplateAnnex
from contracts.queries import wording
from contracts.queries.finding import conditions_on
from contracts.queries.loading import original_terms
from contracts.queries.prices import components_of, estimate_of
from contracts.queries.warnings import deviations_of
from core import documents, pdf
from core.letters import render_document
from core.models import Actor, Document
from tariffs.engine.terms import Row
from tariffs.models import Series
from tariffs.queries import load_book
from tariffs.reference.queries import vat_rates


@dataclass(frozen=True, slots=True)
class _Part:
    annex: wording.Annex
    template: str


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
    context = {
        "contract": contract,
        "customer": contract.customer,
        "supplier": contract.supplier,
        "point": contract.supply_point,
        "terms": terms,
        "facts": wording.facts_in_words(contract, terms),
        "conditions": conditions,
        "sections": wording.sections_of(contract),
        "annexes": annexes,
        "generated": [
            _Part(annex, f"contracts/pdf/annex_{annex.kind}.html")
            for annex in annexes
            if annex.kind != TemplateAnnex.Kind.FILE
        ],
        "deviates": bool(deviations_of(contract)),
        **_prices(contract, conditions, today),
    }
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


def _prices(contract: Contract, conditions: Conditions, today: date) -> dict[str, Any]:
    days = (contract.signed_on, contract.agreed_start or contract.supply_start)
    day = max(one or today for one in days)
    estimate = estimate_of(contract, day)
    codes = {one.series for c in conditions.tariff_version.terms.components for one in c.inputs}
    components = components_of(contract)
    return {
        "estimate": estimate,
        "prices": price_sheet(
            load_book(conditions.tariff_id),
            conditions.tariff_version_id,
            estimate.price_day,
            vat=vat_rates(),
            vat_day=day,
            series_names=dict(Series.objects.filter(code__in=codes).values_list("code", "name")),
        ),
        "agreed_prices": [
            (price, component.label, component.printed_unit(Row(unit=component.unit)))
            for price in contract.agreed_prices.all()
            if (component := components.get(price.component))
        ],
    }
