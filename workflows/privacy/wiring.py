from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from core import german, registry
from core.access import visible
from core.models import User
from core.registry import Link, Panel, Section, WorkItem
from customers.models import Customer
from workflows.privacy.models import Erasure
from workflows.privacy.queries import due_erasures

registry.nav(Section.DATA, "Löschungen", "workflows:erasures", 70)


@registry.panel(Customer, 90)
def _data_protection(request: HttpRequest, customer: Customer) -> Panel:
    erasure = Erasure.objects.filter(customer=customer).first() if customer.erased_on else None
    links = [
        Link("Auskunft erstellen", reverse("workflows:customer-export", args=[customer.pk])),
        Link("Zur Löschung", erasure.get_absolute_url())
        if erasure
        else Link("Kunden löschen", reverse("workflows:customer-erase", args=[customer.pk])),
    ]
    return Panel("Datenschutz", "workflows/privacy/panel.html", {"erasure": erasure}, links)


@registry.worklist
def _retention_is_over(user: User, today: date) -> Iterator[WorkItem]:
    if count := visible(due_erasures(today), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Kunde ist', 'Kunden sind')} vollständig zu löschen",
            f"{reverse('workflows:erasures')}?faellig=1",
            detail="Die Aufbewahrungsfristen sind abgelaufen.",
        )
