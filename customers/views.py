from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from django_filters import FilterSet

from core.pages import Column, DetailPage, EditPage, Fact, Link, ListPage, Table, facts_of
from core.rights import Right
from customers import operations
from customers.forms import CustomerForm
from customers.models import Customer

SEARCH_FIELDS = ["number", "name", "street", "city", "email"]


class _CustomerTable(Table):
    name = Column(linkify=True)
    number = Column()
    kind = Column()
    street = Column()
    postcode = Column()
    city = Column()


class _CustomerFilter(FilterSet):
    class Meta:
        model = Customer
        fields = ["kind", "delivery"]


class CustomerList(ListPage):
    title = "Kunden"
    model = Customer
    table_class = _CustomerTable
    filterset_class = _CustomerFilter
    search_fields = SEARCH_FIELDS
    empty_text = "Legen Sie einen Kunden an, oder importieren Sie Ihre Verträge samt Kunden."

    def actions(self) -> Iterable[Link]:
        yield Link("Kunde anlegen", reverse("customers:customer-new"), primary=True)


class CustomerPage(DetailPage):
    """The customer's file. Higher apps add their panels."""

    model = Customer
    list_url_name = "customers:customers"
    attachments = True

    def actions(self) -> Iterable[Link]:
        if not self.object.erased_on:
            yield Link("Bearbeiten", reverse("customers:customer-edit", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        customer = self.object
        yield from facts_of(customer, "number", "kind")
        if customer.erased_on:
            yield from facts_of(customer, "erased_on")
            return
        yield from facts_of(customer, "salutation", "first_name", "last_name")
        yield "Anschrift", customer.address
        if customer.form != Customer.Form.SINGLE:
            yield from facts_of(customer, "form")
        yield from facts_of(customer, "joint_owners", "representative", "phone", "email")
        if customer.invoice_street or customer.invoice_name:
            yield "Rechnungsanschrift", "\n".join(customer.own_recipient().lines)
        yield from facts_of(customer, "delivery", "email_consent_on", "vat_id", "leitweg_id")


class EditCustomer(EditPage):
    right = Right.CUSTOMERS
    model = Customer
    form_class = CustomerForm

    def get_form(self) -> Any:
        form = super().get_form()
        if (field := form.fields.get("suppliers")) and len(only := field.queryset[:2]) == 1:
            form.initial["suppliers"] = list(only)
        return form

    def perform(self, form: CustomerForm) -> Customer:
        customer = operations.save_customer(form.instance)
        customer.suppliers.add(*form.cleaned_data.get("suppliers", ()))
        return customer
