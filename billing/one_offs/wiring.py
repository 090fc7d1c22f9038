from collections.abc import Iterator
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from billing.one_offs.importer import OneOffImporter
from billing.one_offs.models import OneOffLine
from billing.one_offs.queries import left_over
from billing.one_offs.views import OneOffTable
from contracts.models import Contract
from core import german, registry
from core.access import visible
from core.imports.importer import register
from core.models import User
from core.pages import Link, Panel, table_panel
from core.registry import Section, WorkItem

register(OneOffImporter())
registry.nav(Section.BILLING, "Einmalposten", "billing:one-offs", 30)


@registry.panel(Contract, order=41)
def _open_lines(request: HttpRequest, contract: Contract) -> Panel:
    lines = list(contract.one_off_lines.filter(invoice__isnull=True))
    new = reverse("billing:one-off-new", query={"contract": contract.number})
    links = [Link("Posten anlegen", new)]
    if lines:
        url = reverse("billing:one-off-invoice", args=[contract.pk])
        links.append(Link("Einzelrechnung erstellen", url))
    return table_panel(
        "Offene Einmalposten",
        OneOffTable(lines, exclude=["contract"]),
        empty="Hier merken Sie Gebühren und Gutschriften für die nächste oder eine eigene "
        "Rechnung vor.",
        links=links,
    )


@registry.worklist
def _left_over(user: User, today: date) -> Iterator[WorkItem]:
    if count := left_over(visible(OneOffLine.objects.all(), user)).count():
        text = german.counted(count, "Einmalposten ist", "Einmalposten sind")
        yield WorkItem(
            f"{text} nach der Schlussrechnung noch offen",
            reverse("billing:one-offs", query={"open": "beendet"}),
            detail="Am Vertrag lässt sich dafür eine Einzelrechnung erstellen.",
        )
