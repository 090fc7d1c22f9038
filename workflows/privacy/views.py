from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import reverse
from django.utils.http import content_disposition_header

from core import documents
from core.access import foreign_suppliers
from core.errors import Refused
from core.forms import Form
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    Panel,
    Table,
    facts_of,
)
from core.rights import Right
from customers.models import Customer
from workflows.privacy import erasure, queries
from workflows.privacy.export import export_archive
from workflows.privacy.holdings import Person
from workflows.privacy.models import Erasure


class Export(ActionPage):
    right = Right.CUSTOMERS
    model = Customer
    title = "Auskunft nach der DSGVO"
    intro = (
        "Sie erhalten eine ZIP-Datei mit allen Daten und Dokumenten zu diesem Kunden, auch den "
        "Notizen. Prüfen Sie vor der Weitergabe, ob darin Angaben über andere stehen. Die Antwort "
        "ist einen Monat nach dem Antrag fällig (Art. 12 Abs. 3 DSGVO)."
    )
    submit_label = "Auskunft herunterladen"
    atomic = False  # reading many files must not hold SQLite's write lock

    def perform(self, form: Any) -> HttpResponse:
        content = export_archive(self.object, today=self.today, actor=self.user)
        name = documents.safe_filename(f"Auskunft {self.object.number} {self.today}.zip")
        headers = {"Content-Disposition": content_disposition_header(True, name)}
        return HttpResponse(content, content_type="application/zip", headers=headers)


class _ConfirmForm(Form):
    number = forms.CharField(
        label="Kundennummer zur Bestätigung",
        widget=forms.TextInput({"autocomplete": "off"}),
        help_text="Die Löschung lässt sich nicht rückgängig machen.",
    )


class _ErasingPage(FormPage):
    right = Right.SETTINGS
    template_name = "workflows/privacy/erase.html"
    form_class = _ConfirmForm
    dangerous = True

    @property
    def customer(self) -> Customer:
        raise NotImplementedError

    @cached_property
    def obstacles(self) -> list[str]:
        return list(queries.obstacles(Person(self.customer), today=self.today, actor=self.user))

    @cached_property
    def retained(self) -> list[queries.Retained]:
        found = queries.retention(Person(self.customer))
        return found if any(retained.until >= self.today for retained in found) else []

    def get_initial(self) -> dict[str, Any]:
        return {}

    def confirm(self, form: _ConfirmForm) -> None:
        if form.cleaned_data["number"] != self.customer.number:
            raise Refused(f"Die Kundennummer lautet {self.customer.number}.", field="number")


class Erase(_ErasingPage):
    model = Customer
    submit_label = "Kunden löschen"
    success_message = "Der Kunde ist gelöscht."

    @property
    def customer(self) -> Customer:
        customer: Customer = self.object
        return customer

    def get_title(self) -> str:
        return f"Kunden {self.object.number} löschen"

    def perform(self, form: _ConfirmForm) -> Erasure:
        self.confirm(form)
        return erasure.erase(self.object, today=self.today, actor=self.user)


class Complete(_ErasingPage):
    submit_label = "Vollständig löschen"
    success_message = "Der Kunde ist vollständig gelöscht."
    intro = "Warten Sie damit, solange eine Steuerprüfung oder ein Streit um diese Jahre läuft."

    def get_queryset(self) -> QuerySet[Erasure]:
        return Erasure.objects.filter(completed_on=None)

    @property
    def customer(self) -> Customer:
        customer: Customer = self.object.customer
        return customer

    def get_title(self) -> str:
        return f"Kunden {self.object.number} vollständig löschen"

    def perform(self, form: _ConfirmForm) -> Erasure:
        self.confirm(form)
        return erasure.complete(self.object, today=self.today, actor=self.user)


class _ErasureTable(Table):
    number = Column(linkify=True)
    name = Column()
    erased_on = Column()
    keep_until = Column()
    completed_on = Column()


class ErasureList(ListPage):
    right = Right.SETTINGS
    title = "Löschungen"
    intro = "Gelöschte Kunden, und bis wann ihre Belege noch aufzubewahren sind."
    table_class = _ErasureTable
    search_fields = ["number", "name"]
    empty_text = "Hier steht kein Kunde. Eine Löschung beginnt auf der Seite des Kunden."

    def get_queryset(self) -> QuerySet[Erasure]:
        due = "faellig" in self.request.GET
        return queries.due_erasures(self.today) if due else Erasure.objects.all()


class ErasurePage(DetailPage):
    right = Right.SETTINGS
    model = Erasure
    list_url_name = "workflows:erasures"

    def actions(self) -> Iterable[Link]:
        if queries.due_erasures(self.today).filter(pk=self.object.pk).exists():
            url = reverse("workflows:erasure-complete", args=[self.object.pk])
            yield Link("Vollständig löschen", url, primary=True)

    def facts(self) -> Iterable[Fact]:
        return facts_of(
            self.object, "name", "address", "customer", "erased_on", "keep_until", "completed_on"
        )

    def panels(self) -> Iterable[Panel]:
        customer = self.object.customer
        if customer and not foreign_suppliers(customer, self.user):
            context = {"retained": queries.retention(Person(customer))}
            yield Panel("Was noch aufbewahrt wird", "workflows/privacy/retained.html", context)
