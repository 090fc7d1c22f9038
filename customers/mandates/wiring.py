from collections.abc import Iterable
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from core import german, registry
from core.access import user_of, visible
from core.models import User
from core.pages import Link, Panel, table_panel
from core.registry import Section, WorkItem
from customers.mandates import queries
from customers.mandates.models import Mandate
from customers.mandates.views import SEARCH_FIELDS, MandateTable
from customers.models import Customer

registry.nav(Section.PAYMENTS, "Mandate", "customers:mandates", 45)
registry.searchable(
    Mandate,
    SEARCH_FIELDS,
    describe=lambda mandate: f"{mandate.holder} · {mandate.masked_iban}",
    order=70,
)


@registry.panel(Customer, order=60)
def _mandates(request: HttpRequest, customer: Customer) -> Panel:
    user = user_of(request)
    suppliers = list(visible(customer.suppliers.exclude(creditor_id=""), user))
    blank = reverse("customers:mandate-blank", args=[customer.pk])
    forms = [
        Link(
            "Formular drucken" if len(suppliers) == 1 else f"Formular für {supplier.name}",
            f"{blank}?versorger={supplier.code}",
        )
        for supplier in suppliers
    ]
    return table_panel(
        "Lastschriftmandate",
        MandateTable(
            visible(Mandate.objects.filter(customer=customer), user), exclude=["customer"]
        ),
        empty="Kein Mandat: Der Kunde zahlt per Überweisung.",
        links=[
            Link("Mandat erfassen", reverse("customers:mandate-new", args=[customer.pk])),
            *forms,
        ],
    )


@registry.worklist
def _unusable_mandates(user: User, today: date) -> Iterable[WorkItem]:
    url = reverse("customers:mandates")
    if count := visible(Mandate.objects.filter(state=Mandate.State.SUSPENDED), user).count():
        yield WorkItem(
            f"Der Einzug ist bei {german.counted(count, 'Mandat', 'Mandaten')} angehalten",
            f"{url}?state=suspended",
            detail="Neues Konto erfassen, den Einzug fortsetzen oder das Mandat beenden.",
        )
    if count := visible(queries.lapsed(today), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Mandat ist', 'Mandate sind')} verfallen",
            f"{url}?state=lapsed",
            registry.Urgency.NOTICE,
            detail="36 Monate ohne Einzug. Ein neues Mandat einholen oder das alte beenden.",
        )
