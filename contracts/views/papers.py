"""The letters and files of all of a customer's contracts, for the customer's page."""

from django.contrib.contenttypes.models import ContentType
from django.http import HttpRequest

from contracts.models import Contract
from core.access import user_of, visible
from core.models import Document
from core.pages import Column, Panel, Table, table_panel
from customers.models import Customer

_SHOWN = 10


class _PaperTable(Table):
    title = Column(linkify=True)
    owner = Column("Vertrag", linkify=True)
    created_at = Column()


def papers_panel(request: HttpRequest, customer: Customer) -> Panel | None:
    contracts = visible(Contract.objects.filter(customer=customer), user_of(request))
    papers = Document.objects.filter(
        owner_type=ContentType.objects.get_for_model(Contract),
        owner_id__in=contracts.order_by().values("pk"),
    )
    newest = list(papers.order_by("-pk").prefetch_related("owner")[:_SHOWN])
    if not newest:
        return None
    return table_panel("Vertragsunterlagen", _PaperTable(newest), empty="")
