from collections.abc import Iterable
from datetime import date

from django.db.models import Count, Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.account.deposits import held_after_the_end
from billing.account.models import Entry, OpenItem
from billing.account.queries import credit_left_behind
from billing.account.views.bases import account_url
from billing.account.views.reading import balance_facts
from billing.account.views.tables import AllItemsTable
from billing.instalments.queries import current_plan
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import german, registry
from core.access import user_of, visible
from core.fields import total
from core.models import User
from core.money import ZERO
from core.pages import Link, Panel, facts_panel, table_panel
from core.registry import Section
from customers.models import Customer

_SHOWN_ITEMS = 20

registry.nav(
    Section.PAYMENTS, "Offene Posten", "billing:open-items", 10, covers=["/konten/", "/buchungen/"]
)


@registry.worklist
def _deposits_to_release(user: User, today: date) -> Iterable[registry.WorkItem]:
    if held := held_after_the_end(visible(Entry.objects.all(), user), today):
        count = german.counted(len(held), "Sicherheit", "Sicherheiten")
        amount = german.euro(sum(held.values(), ZERO))
        yield registry.WorkItem(
            f"{count} über {amount} nach Vertragsende freigeben", account_url(min(held))
        )


@registry.worklist
def _credit_left_behind(user: User, today: date) -> Iterable[registry.WorkItem]:
    credits = credit_left_behind(visible(OpenItem.objects.all(), user), today)
    sums = credits.aggregate(count=Count("contract", distinct=True), amount=Sum("amount"))
    if sums["count"]:
        count = german.counted(sums["count"], "beendeter Vertrag hat", "beendete Verträge haben")
        yield registry.WorkItem(
            f"{count} noch Guthaben",
            f"{reverse('billing:open-items')}?stand=beendet",
            detail=f"{german.euro(-sums['amount'])}: abrechnen oder zur Erstattung vormerken.",
        )


@registry.panel(Contract, 30)
def _account(request: HttpRequest, contract: Contract) -> Panel | None:
    if contract.fixed_prices_from is None and not contract.entries.exists():
        return None
    plan = current_plan(contract)
    facts = [
        *balance_facts(contract, timezone.localdate()),
        ("Abschlag", plan and f"{german.euro(plan.amount)} ab {german.day(plan.first_due)}"),
    ]
    links = [
        Link("Konto öffnen", account_url(contract.pk)),
        Link(
            "Abschlag ändern" if plan else "Abschlag festsetzen",
            reverse("billing:plan-new", args=[contract.pk]),
        ),
    ]
    return facts_panel("Konto", facts, links)


@registry.panel(Customer, 30)
def _open_items(request: HttpRequest, customer: Customer) -> Panel:
    items = visible(OpenItem.objects.filter(contract__customer=customer), user_of(request))
    oldest = items.select_related("entry", "contract").order_by("due_date", "pk")[:_SHOWN_ITEMS]
    balance = total(items, "amount")
    concluded = customer.contracts.exclude(state=Contract.State.DRAFT).order_by("-pk")
    accounts = visible(concluded, user_of(request))
    return table_panel(
        f"Offene Posten: {german.euro(balance)}" if balance else "Offene Posten",
        AllItemsTable(list(oldest), exclude=["customer"]),
        empty="Alles ist ausgeglichen.",
        links=[
            Link(f"Konto {number}", account_url(pk))
            for pk, number in accounts.values_list("pk", "number")[:_SHOWN_ITEMS]
        ],
    )


@registry.panel(Invoice, 30)
def _payment_state(request: HttpRequest, invoice: Invoice) -> Panel | None:
    entry = Entry.objects.filter(invoice=invoice, kind=Entry.Kind.INVOICE).first()
    if entry is None:
        return None
    amount = total(OpenItem.objects.filter(entry=entry), "amount")
    state = f"{german.euro(abs(amount))} {'Guthaben' if amount < 0 else 'offen'}"
    return facts_panel(
        "Zahlungsstand",
        [("Status", state if amount else "Ausgeglichen"), ("Buchung", entry)],
        [Link("Konto öffnen", account_url(invoice.contract_id))],
    )
