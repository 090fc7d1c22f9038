"""Invented texts for the example suppliers, and a notice given on their pages."""

from django.utils import timezone

from contracts.models import Contract
from networks.models import Supplier
from portal.public import operations, queries
from portal.public.declarations import Declaration, Kind, declare
from portal.public.models import Publication
from workflows.requests.models import CustomerRequest

_INVENTED = "Erfundener Beispieltext, keine Vorlage für den Betrieb.\n\n"
_IMPRINT = """# Streitbeilegung
Kommen wir bei einer Beschwerde nicht überein, nehmen wir an einem Verfahren vor der \
Universalschlichtungsstelle des Bundes teil."""
_PRIVACY = """# Was wir verarbeiten
Was Sie in ein Formular eintragen, nutzen wir, um Ihr Anliegen zu bearbeiten und Ihren Vertrag zu \
erfüllen. Diese Seiten laden nichts von Dritten.

# Ihre Rechte
Schreiben Sie uns, wenn Sie Auskunft, Berichtigung oder Löschung wünschen."""
_TERMS = """# Grundlage
Wir liefern Wärme nach der AVBFernwärmeV und dem Preisblatt Ihres Tarifs.

# Abrechnung
Wir rechnen einmal im Jahr ab und erheben dazwischen Abschläge."""
_PLAN = """# Bis 2030
Eine Großwärmepumpe übernimmt die Grundlast.

# Bis 2040
Der letzte Gaskessel geht in die Reserve."""


def fill_pages() -> None:
    for supplier in Supplier.objects.all():
        texts = {"imprint": _IMPRINT, "privacy": _PRIVACY, "terms": _TERMS, "plan": _PLAN}
        operations.publish(
            Publication(supplier=supplier, **{name: _INVENTED + texts[name] for name in texts}),
            index_sources={
                series.code: "Liegt in unserer Geschäftsstelle aus (erfundene Angabe)."
                for series in queries.series_to_explain(supplier)
            },
            hidden_tariffs=[],
            terms_pdf=None,
            actor=None,
        )
    if contract := Contract.objects.filter(state=Contract.State.IN_SUPPLY).last():
        notice = Declaration(
            kind=Kind.NOTICE,
            sender_name=contract.customer.name,
            sender_email="kuendigung@example.org",
            stated_contract=contract.supply_point.address,
            ground=CustomerRequest.Ground.ORDINARY,
        )
        declare(contract.supplier, notice, now=timezone.now())
