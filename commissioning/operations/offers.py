"""The offer with its costs, its acceptance, and the invoices that follow from it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db import transaction

from billing.invoices.one_off import draft_one_off_invoice
from billing.models import Invoice
from commissioning import printing
from commissioning.engine.contribution import CostShare
from commissioning.engine.steps import STOPPING, Kind, Step
from commissioning.engine.tab import circuits_of
from commissioning.models import Case, Cost
from commissioning.operations import mail, progress
from commissioning.operations.progress import Author
from commissioning.queries import costs as cost_queries
from commissioning.queries.standing import Standing
from contracts.documents.contract import contract_pdf
from contracts.models import Contract
from contracts.operations import Offer, draft_contract
from contracts.queries import terms_of
from contracts.queries.finding import conditions_on
from contracts.queries.wording import broken_references_of
from core import audit, documents, german, pdf
from core.errors import Refused
from core.models import Actor, Document
from tariffs.engine.terms import UNITS, Component
from tariffs.models import Tariff
from tariffs.queries import quote_once

FEE_LABEL = "Inbetriebsetzung (§ 13 Abs. 3 AVBFernwärmeV)"


@dataclass(frozen=True, slots=True)
class Supply:
    """What the contract for a new connection is drafted from."""

    tariff: Tariff
    agreed_start: date
    expected_kwh: int | None = None
    hot_water_kw: Decimal | None = None


@dataclass(frozen=True, slots=True)
class TariffItem:
    """A once-only component. `amount` is for one whose price each contract states."""

    code: str
    kind: str
    quantity: Decimal = Decimal(1)
    amount: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Terms:
    valid_until: date
    capacity_kw: Decimal | None = None
    supply: Supply | None = None
    items: Sequence[TariffItem] = ()
    share: CostShare | None = None
    """Gives the contribution, or its limit where the tariff has one of its own."""
    connection_costs: Decimal | None = None
    fee: Decimal | None = None


@transaction.atomic
def make_offer(case: Case, terms: Terms, *, today: date, actor: Actor) -> Document:
    """Until it is accepted, a new offer takes the place of the last."""
    if Step.CONTRACT not in progress.lock_active(case).done:
        progress.undo(case, Step.OFFER)
    standing = progress.begin(case, Step.OFFER)
    if terms.valid_until < today:
        raise Refused("Das Angebot wäre schon abgelaufen.", field="valid_until")
    case.capacity_kw, case.offer_valid_until = terms.capacity_kw, terms.valid_until
    if case.contract is None:
        case.contract = _draft(standing, terms, today, actor)
    elif case.kind == Kind.NEW:
        case.capacity_kw = conditions_on(case.contract, date.max).capacity_kw
    case.costs.all().delete()
    Cost.objects.bulk_create(_costs(case, case.contract, terms, today))
    note = f"Gilt bis zum {german.day(terms.valid_until)}."
    progress.complete(case, Step.OFFER, today, Author(actor), note)
    content, enclosed = printing.offer_pdf(case, today), ""
    if case.kind == Kind.NEW and not case.contract.is_concluded:
        if problems := broken_references_of(case.contract):
            raise Refused(" ".join(problems))
        content = pdf.merge([content, contract_pdf(case.contract, today)], duplex=True)
        enclosed = " mit dem Wärmevertrag"
        audit.record(actor, case.contract, f"Mit dem Angebot {case.number} versandt")
    document = documents.store(
        case,
        content=content,
        filename=f"Angebot {case.number}.pdf",
        title=f"Angebot vom {german.day(today)}",
        kind="connection_offer",
        for_customer=True,
        actor=actor,
    )
    text = (
        f"im Anhang erhalten Sie unser Angebot{enclosed}. Es gilt bis zum "
        f"{german.day(terms.valid_until)}."
    )
    mail.tell(case, "Unser Angebot", text, today=today, document=document)
    if case.kind == Kind.NEW and case.contract.is_concluded:
        note_signature(case.contract, today, actor)
    return document


def _draft(standing: Standing, terms: Terms, today: date, actor: Actor) -> Contract:
    case, supply = standing.case, terms.supply
    assert case.customer and case.supply_point
    if supply is None:
        raise Refused("Für den Vertrag fehlen Tarif und Lieferbeginn.")
    if lead := standing.rules.lead("supply_lead"):
        first = lead.after(today, case.network.federal_state)
        if supply.agreed_start < first:
            raise Refused(
                f"Die Lieferung beginnt frühestens {lead} nach der Unterschrift, also nicht vor "
                f"dem {german.day(first)}.",
                field="agreed_start",
            )
    request = standing.answers(Step.REQUEST)
    heating = [one for one in circuits_of(standing.answers(Step.DESIGN)) if one.use == "heating"]
    offer = Offer(
        case.customer,
        case.supply_point,
        supply.tariff,
        supply.agreed_start,
        terms.capacity_kw,
        hot_water_kw=supply.hot_water_kw,
        return_temperature=max((one.back for one in heating if one.back), default=None),
        is_tenant=request["is_owner"] == "no",
        owner_consent_on=request.day("owner_consent_on") if request["is_owner"] == "no" else None,
        expected_kwh=supply.expected_kwh,
    )
    case.wanted_on = supply.agreed_start
    return draft_contract(offer, today=today, actor=actor)


def _costs(case: Case, contract: Contract, terms: Terms, today: date) -> list[Cost]:
    rows = [_from_tariff(case, contract, item, today) for item in terms.items]
    stated = [row.net for row in rows if row.kind == Cost.Kind.CONTRIBUTION]
    if terms.share and stated and sum(stated) > (limit := terms.share.amount()):
        raise Refused(
            f"Der Baukostenzuschuss von {german.euro(sum(stated))} übersteigt den zulässigen "
            f"Anteil von {german.euro(limit)}: {terms.share.workings} (§ 9 AVBFernwärmeV).",
            field="network_costs",
        )
    own = [
        (Cost.Kind.CONNECTION, _connection_label(case), terms.connection_costs, ""),
        (Cost.Kind.FEE, "Stilllegung" if case.kind in STOPPING else FEE_LABEL, terms.fee, ""),
    ]
    if (share := terms.share) and not stated:
        own.insert(0, (Cost.Kind.CONTRIBUTION, "Baukostenzuschuss", share.amount(), share.workings))
    rows += [
        Cost(case=case, kind=kind, label=label, price=price, workings=workings)
        for kind, label, price, workings in own
        if price
    ]
    labels = [row.label for row in rows]
    for row in rows:
        if row.component and labels.count(row.label) > 1:
            row.label = f"{row.label[:150]} ({row.component})"
    return sorted(rows, key=lambda row: Cost.Kind.values.index(row.kind))


def _connection_label(case: Case) -> str:
    work = {Kind.REINFORCE: "Verstärkung", Kind.RELOCATE: "Verlegung", Kind.REMOVE: "Rückbau"}
    return f"{work.get(Kind(case.kind), 'Herstellung')} des Hausanschlusses"


def _from_tariff(case: Case, contract: Contract, item: TariffItem, today: date) -> Cost:
    conditions = conditions_on(contract, date.max)
    component = conditions.tariff_version.terms.find(item.code)
    if component is None:
        raise Refused(f"Der Tarif hat keinen einmaligen Preis {item.code}.")
    cost = Cost(
        case=case,
        kind=item.kind,
        label=component.label,
        component=item.code,
        due_days=component.due_days,
    )
    if item.amount is not None and component.formula:
        return _indexed(cost, component, item, case.capacity_kw)
    quote = quote_once(
        conditions.tariff,
        item.code,
        today,
        version_id=conditions.tariff_version_id,
        base=item.amount,
        quantity=item.quantity,
        capacity_kw=case.capacity_kw,
        building_type=conditions.building_type or contract.supply_point.building_type,
    )
    cost.quantity, cost.unit, cost.price = quote.quantity, quote.unit, quote.price
    cost.workings = "\n".join(quote.workings)
    return cost


def _indexed(cost: Cost, component: Component, item: TariffItem, kw: Decimal | None) -> Cost:
    """The offer names the base amount. The index counts on the day of the invoice."""
    assert item.amount is not None
    cost.unit = UNITS[component.unit].per or cost.unit
    cost.quantity = kw if cost.unit == "kW" and kw else item.quantity
    cost.price = cost.indexed_base = item.amount
    inputs = "; ".join(f"{one.symbol}: {one.label or one.series}" for one in component.inputs)
    cost.workings = f"Ausgangsbetrag. Die Rechnung passt ihn an: {component.formula} ({inputs})"
    return cost


def note_signature(contract: Contract, today: date, actor: Actor) -> None:
    """Called when any contract is concluded; the caller holds its supply point's lock."""
    for case in contract.connection_cases.filter(state=Case.State.OPEN, kind=Kind.NEW):
        if progress.lock(case).can_do(Step.CONTRACT):
            _accepted(case, contract.signed_on or today, today, actor)


@transaction.atomic
def record_order(case: Case, *, day: date, today: date, actor: Actor) -> None:
    """The customer accepts an offer for work on a connection that has a contract already."""
    standing = progress.begin(case, Step.CONTRACT)
    if case.kind == Kind.NEW:
        raise progress.OutOfTurn("Für einen neuen Anschluss wird der Vertrag unterschrieben.")
    progress.require_day(standing, day, today, after=Step.OFFER, field="day")
    _accepted(case, day, today, actor)


def _accepted(case: Case, day: date, today: date, actor: Actor) -> None:
    progress.complete(case, Step.CONTRACT, day, Author(actor))
    text = "vielen Dank, Ihr Auftrag liegt uns unterschrieben vor."
    if case.kind not in STOPPING:
        first = Standing(case).earliest(today)
        text += (
            " Ihr Fachbetrieb kann nun den Inbetriebnahme-Antrag stellen. Nach heutigem Stand ist "
            f"der {german.day(first.day)} der früheste Termin."
        )
    mail.tell(case, "Der Auftrag ist erteilt", text, today=today, installer=True)


@transaction.atomic
def bill_due_costs(case: Case, *, today: date, actor: Actor) -> Invoice | None:
    """Drafts one invoice over whatever is due and on no invoice yet."""
    progress.lock(case)
    costs, service_date = cost_queries.due(case)
    if not costs or not service_date or not case.contract:
        return None
    stated = [cost.due_days for cost in costs if cost.due_days is not None]
    invoice = draft_one_off_invoice(
        case.contract,
        subject=cost_queries.subject_of(case),
        charges=cost_queries.charges(case.contract, costs, service_date=service_date, today=today),
        service_date=service_date,
        today=today,
        actor=actor,
        property_work=True,
        payment_days=max(stated, default=terms_of(case.contract).connection_payment_days),
    )
    audit.record(actor, case, f"Rechnungsentwurf über {german.euro(invoice.gross)} angelegt")
    return invoice
