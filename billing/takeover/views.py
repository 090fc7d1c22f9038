from collections.abc import Iterable
from decimal import Decimal

from django.db.models import Case, ExpressionWrapper, F, QuerySet, When
from django.utils.safestring import SafeString

from billing.invoices.models import Invoice
from billing.runs.models import BillingRun
from billing.takeover import queries
from core import german
from core.fields import MoneyField
from core.pages import Column, EuroColumn, Link, ListPage, Table, badge


class _ComparisonTable(Table):
    contract = Column(
        "Vertrag", accessor="contract__number", linkify=lambda record: record.get_absolute_url()
    )
    customer = Column("Kunde", accessor="contract__customer__name")
    last_day = Column("Zeitraum bis")
    old_gross = EuroColumn("Altsystem", accessor="contract__takeover__compare_gross")
    gross = EuroColumn("heatcrm")
    difference = EuroColumn("Unterschied")
    cause = Column("Wahrscheinliche Ursache", accessor="pk", orderable=False)

    def render_difference(self, value: Decimal) -> str:
        return german.signed_euro(value)

    def render_cause(self, record: Invoice) -> str | SafeString:
        return self.value_cause(record) or badge("Stimmt überein", "good")

    def value_cause(self, record: Invoice) -> str:
        return queries.comparison_of(record).cause


class RunComparison(ListPage):
    model = BillingRun
    title = "Vergleich mit dem Altsystem"
    table_class = _ComparisonTable
    search_fields = ["contract__number", "contract__customer__name"]
    empty_text = (
        "Zu keiner Rechnung dieses Laufs ist der Betrag des Altsystems bekannt. Er kommt aus dem "
        "Import oder steht am Vertrag unter „Übernahme aus dem Altsystem“."
    )

    def get_intro(self) -> str:
        sentence = queries.tally(self.object.invoices.all()).sentence
        return sentence and f"{sentence} Ein Unterschied hält keine Rechnung an."

    def rows(self) -> QuerySet[Invoice]:
        difference = ExpressionWrapper(
            F("gross") - F("contract__takeover__compare_gross"), MoneyField()
        )
        differing_first = Case(When(queries.AGREES, then=1), default=0)
        invoices = queries.for_comparing(self.object.invoices.all())
        return invoices.annotate(difference=difference).order_by(differing_first, "contract_id")

    def actions(self) -> Iterable[Link]:
        yield Link("Zum Lauf", self.object.get_absolute_url(), primary=True)
