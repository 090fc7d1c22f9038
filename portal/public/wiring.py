from collections.abc import Iterator
from datetime import date

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from contracts.documents import providers as printed
from core import german, registry
from core.access import visible
from core.models import User
from core.pages import Link, Panel, facts_panel
from core.registry import Urgency, WorkItem
from core.rights import Right
from networks.models import Supplier
from portal.public import demo, queries

registry.public_demo(demo.fill_pages)
printed.index_sources(lambda supplier: queries.publication_of(supplier).index_sources)


@registry.panel(Supplier, 20)
def _public_pages(request: HttpRequest, supplier: Supplier) -> Panel:
    home = reverse("portal:public-home", args=[supplier.code])
    facts = [
        ("Adresse für Ihre Website", settings.SITE_URL + home),
        (
            "Veröffentlichte Tarife",
            "\n".join(map(str, queries.public_tariffs(supplier))) or "keine",
        ),
        ("Es fehlt noch", "\n".join(queries.gaps(supplier))),
    ]
    links = [
        Link("Öffentliche Seiten ansehen", home),
        Link("Impressum und Texte", reverse("portal:publication", args=[supplier.pk])),
    ]
    return facts_panel("Öffentliche Seiten", facts, links)


@registry.worklist
def _unwritten(user: User, today: date) -> Iterator[WorkItem]:
    for supplier in visible(Supplier.objects.all(), user) if user.may(Right.SETTINGS) else ():
        if gaps := queries.gaps(supplier):
            yield WorkItem(
                f"Auf den öffentlichen Seiten von {supplier} fehlen Pflichtangaben",
                reverse("portal:publication", args=[supplier.pk]),
                Urgency.NOTICE,
                detail=f"{german.listed(gaps)}.",
            )
