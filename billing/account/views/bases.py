from collections.abc import Iterable
from typing import Any, ClassVar

from django.db.models import Model, QuerySet
from django.http import HttpResponse
from django.urls import reverse

from billing.account.models import Entry
from contracts.models import Contract
from core.pages import FormPage, Link
from core.rights import Right
from networks.models import Supplier


def account_url(contract_id: int) -> str:
    return reverse("billing:account", args=[contract_id])


def account_crumb(contract: Contract) -> Link:
    return Link(f"Konto {contract.number}", account_url(contract.pk))


def open_claims(contract_id: int) -> QuerySet[Entry]:
    return Entry.objects.filter(open_item__contract_id=contract_id, open_item__amount__gt=0)


class AccountForm(FormPage):
    """A form about the account of the contract in the route. It leads back to the account."""

    right: ClassVar[Right | None] = Right.PAYMENTS
    model: ClassVar[type[Model] | None] = Contract

    @property
    def contract(self) -> Contract:
        contract: Contract = getattr(self.object, "contract", self.object)
        return contract

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.contract)

    def apply(self, **values: Any) -> object:
        raise NotImplementedError

    def perform(self, form: Any) -> Model | str | HttpResponse:
        self.apply(**form.cleaned_data)
        return account_url(self.contract.pk)


class SupplierRulesPage(FormPage):
    """Edits the one row of its model form's model that belongs to the supplier in the route."""

    right: ClassVar[Right | None] = Right.SETTINGS
    model = Supplier
    success_message = "Gespeichert."

    def get_form_kwargs(self) -> dict[str, Any]:
        model = self.form_class._meta.model  # type: ignore[attr-defined]
        stored = model.objects.filter(supplier=self.object).first()
        return {"instance": stored or model(supplier=self.object)}

    def perform(self, form: Any) -> Model | str:
        form.save()
        supplier: Supplier = self.object
        return supplier
