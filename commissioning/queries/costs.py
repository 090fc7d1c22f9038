"""Which of a case's costs are due, and what they come to on an invoice."""

from collections.abc import Sequence
from datetime import date

from billing.calculation.charges import Charge
from billing.models import Invoice
from commissioning.engine.steps import Step
from commissioning.models import Case, Cost
from contracts.models import Contract
from contracts.queries import terms_of
from contracts.queries.finding import conditions_on
from core import german
from core.errors import Refused
from tariffs.queries import quote_once
from tariffs.reference.queries import standard_vat


def subject_of(case: Case) -> str:
    return f"{case.get_kind_display()}, Vorgang {case.number}"


def invoices_of(case: Case) -> list[Invoice]:
    """Drafts and live invoices. Drafts are replaced and discarded, so no key points at them."""
    rows = Invoice.objects.filter(contract_id=case.contract_id or 0, kind=Invoice.Kind.ONE_OFF)
    standing = rows.filter(cancellation__isnull=True).select_related("shared").order_by("pk")
    return [invoice for invoice in standing if invoice.content.subject == subject_of(case)]


def unbilled(case: Case) -> list[Cost]:
    billed = {line.label for invoice in invoices_of(case) for line in invoice.content.lines}
    return [cost for cost in case.costs.all() if cost.label not in billed]


def due(case: Case) -> tuple[list[Cost], date | None]:
    """The costs that are due and on no invoice, and the day of the work that made them due."""
    days = dict(case.milestones.filter(undone=False).values_list("key", "day"))
    if finished := days.get(Step.PROTOCOL) or days.get(Step.SHUTDOWN):
        return unbilled(case), finished
    built = days.get(Step.CONSTRUCTION)
    if built and case.contract and terms_of(case.contract).connection_costs_due == "completion":
        return [cost for cost in unbilled(case) if cost.kind != Cost.Kind.FEE], built
    return [], None


def charges(
    contract: Contract, costs: Sequence[Cost], *, service_date: date, today: date
) -> list[Charge]:
    """An indexed amount takes the index as it stands `today`, the day of the invoice."""
    rate, found = standard_vat().on(service_date), []
    for cost in costs:
        quantity, price, workings = cost.quantity, cost.price, tuple(cost.workings.splitlines())
        if cost.indexed_base is not None:
            conditions = conditions_on(contract, service_date)
            try:
                quote = quote_once(
                    conditions.tariff,
                    cost.component,
                    today,
                    version_id=conditions.tariff_version_id,
                    base=cost.indexed_base,
                    capacity_kw=cost.quantity,
                    quantity=1 if cost.unit == "kW" else cost.quantity,
                )
            except Refused as refusal:
                message = f"„{cost.label}“ lässt sich nicht berechnen. {refusal.message}"
                raise Refused(message) from refusal
            quantity, price = quote.quantity, quote.price
            workings = (f"Vereinbart: {german.euro(cost.indexed_base)}", *quote.workings)
        found.append(Charge(cost.label, quantity, cost.unit, price, rate, cost.component, workings))
    return found
