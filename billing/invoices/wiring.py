from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from billing.calculation import schedule
from billing.invoices import queries
from billing.invoices.models import Invoice, InvoiceQuerySet
from billing.invoices.tables import InvoiceTable
from contracts import providers
from contracts.models import Contract
from core import german, registry
from core.access import user_of, visible
from core.models import User
from core.pages import Link, Panel, table_panel
from core.periods import Period
from core.registry import Section, Urgency, WorkItem
from customers.models import Customer
from tariffs.models import Price

_SHOWN = 12

providers.billed_until(queries.invoiced_until)
providers.invoices_from(queries.numbers_from)
providers.bills(queries.dates_of_bills)

registry.nav(Section.BILLING, "Rechnungen", "billing:invoices", 20)
registry.searchable(
    Invoice,
    ["number"],
    related=["contract__customer"],
    shortest=3,
    describe=lambda one: (
        f"{one.contract.customer} · {german.day(one.date)} · {german.euro(one.gross)}"
    ),
    order=50,
)


def _list_url(**query: object) -> str:
    return reverse("billing:invoices", query={key: str(value) for key, value in query.items()})


def _latest(invoices: InvoiceQuerySet, *left_out: str) -> InvoiceTable:
    return InvoiceTable(list(invoices.for_lists()[:_SHOWN]), exclude=left_out, orderable=False)


@registry.panel(Contract, order=40)
def _contract_invoices(request: HttpRequest, contract: Contract) -> Panel:
    invoices = Invoice.objects.filter(contract=contract)
    rows = invoices.live().for_supply().order_by().values_list("first_day", "last_day")
    live = [Period(first, last) for first, last in rows if first and last]
    takeover = getattr(contract, "takeover", None)
    taken_over_until = takeover.billed_until if takeover else None
    until = max(filter(None, [taken_over_until, *(days.last for days in live)]), default=None)
    start = schedule.first_after_takeover(contract.fixed_prices_from, taken_over_until)
    context = {
        "table": _latest(invoices, "contract", "customer"),
        "empty": "Noch keine Rechnung. „Abrechnen“ berechnet jeden abgelaufenen Zeitraum.",
        "until": until,
        "gaps": schedule.gaps_between(start, until, live) if until else [],
    }
    links = [
        Link("Abrechnen", reverse("billing:contract-bill", args=[contract.pk])),
        Link("Alle Rechnungen", _list_url(contract=contract.pk)),
    ]
    return Panel("Rechnungen", "billing/contract_invoices.html", context, links)


@registry.panel(Customer, order=40)
def _customer_invoices(request: HttpRequest, customer: Customer) -> Panel:
    invoices = visible(Invoice.objects.filter(contract__customer=customer), user_of(request))
    return table_panel(
        "Rechnungen",
        _latest(invoices, "customer"),
        empty="Noch keine Rechnung. Abgerechnet wird am Vertrag oder in einem Abrechnungslauf.",
        links=[Link("Alle Rechnungen", _list_url(customer=customer.pk))],
    )


@registry.panel(Price)
def _price_invoices(request: HttpRequest, price: Price) -> Panel | None:
    invoices = visible(queries.billed_with(price), user_of(request))
    if not (count := invoices.count()):
        return None
    links = [Link("Alle anzeigen", _list_url(price=price.pk))]
    if price.corrects_id or price.state == Price.State.CORRECTED:
        url = reverse("billing:price-rebill", args=[price.pk])
        links.insert(0, Link("Stornieren und neu abrechnen", url, primary=True))
    return Panel(
        "Betroffene Rechnungen",
        "billing/price_invoices.html",
        {"table": _latest(invoices, "balance"), "count": count},
        links,
    )


@registry.worklist
def _invoices_to_see_to(user: User, today: date) -> Iterator[WorkItem]:
    drafts = visible(Invoice.objects.drafts(), user)
    if held := drafts.exclude(hold_reason="").count():
        yield WorkItem(
            f"{german.counted(held, 'Rechnung ist', 'Rechnungen sind')} zur Prüfung angehalten",
            _list_url(state="held"),
            detail="Bitte ansehen und einzeln ausstellen.",
        )
    if ready := drafts.filter(hold_reason="").count():
        text = german.counted(ready, "Rechnungsentwurf wartet", "Rechnungsentwürfe warten")
        runs = list(drafts.order_by().values_list("run_id", flat=True).distinct()[:2])
        of_one_run = len(runs) == 1 and runs[0]
        url = reverse("billing:run", args=runs) if of_one_run else _list_url(state="draft")
        yield WorkItem(f"{text} auf die Ausstellung", url, button="Ansehen" if any(runs) else "")
    if count := visible(queries.awaiting_rebill(), user).count():
        text = german.counted(count, "stornierte Rechnung ist", "stornierte Rechnungen sind")
        yield WorkItem(f"{text} noch nicht neu berechnet", _list_url(state="rebill"))
    if count := visible(queries.due_final_bills(today), user).count():
        text = german.counted(count, "Schlussrechnung ist", "Schlussrechnungen sind")
        yield WorkItem(f"{text} fällig", reverse("billing:final-bills"), Urgency.DUE)
