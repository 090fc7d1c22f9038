"""The kinds of page that a signed-in customer sees."""

from datetime import date
from functools import cached_property
from typing import Any, ClassVar, TypeVar

from django.core.paginator import Page as Sheet
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from contracts.models import Contract
from core.errors import Refused
from core.pages import FormPage, Link, Page
from core.rights import Right
from customers.models import Customer
from networks.models import Supplier
from portal import scope

_Record = TypeVar("_Record", bound=Model)

_PER_PAGE = 20
_MENU = (
    ("Übersicht", "portal:home"),
    ("Postfach", "portal:invoices"),
    ("Anliegen", "portal:requests"),
    ("Meine Daten", "portal:profile"),
)


def link(label: str, name: str, record: Model, *, primary: bool = False) -> Link:
    return Link(label, reverse(f"portal:{name}", args=[record.pk]), primary)


class PortalPage(Page):
    right: ClassVar[Right | None] = Right.PORTAL
    section = "portal:home"
    """The entry of the menu that the page belongs to."""

    def own(self, model: type[_Record]) -> QuerySet[_Record]:
        return scope.own(model, self.user)

    def get_queryset(self) -> QuerySet[Any]:
        assert self.model
        return self.own(self.model)

    @cached_property
    def object(self) -> Any:
        """Another customer's record is not found."""
        if "pk" not in self.kwargs:
            return None
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["pk"])

    @cached_property
    def supplier(self) -> Supplier | None:
        customer = self.object if isinstance(self.object, Customer) else None
        return getattr(self.object, "supplier", None) or scope.supplier_of_login(
            self.user, customer
        )

    def back(self) -> Link | None:
        if isinstance(self.object, Contract):
            return link(
                f"{self.object.supply_point.street}, {self.object}", "contract", self.object
            )
        return None

    def page_of(self, rows: QuerySet[_Record]) -> Sheet[_Record]:
        return Paginator(rows, _PER_PAGE).get_page(self.request.GET.get("seite"))

    def chosen_year(self, years: range, default: int) -> int:
        asked = self.request.GET.get("jahr")
        return next((year for year in years if str(year) == asked), default)

    def years_since(self, first: date, last: date | None = None) -> range:
        """Newest first."""
        return range(min(last or self.today, self.today).year, first.year - 1, -1)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        menu = [(label, reverse(name), name == self.section) for label, name in _MENU]
        frame = {"supplier": self.supplier, "back": self.back(), "menu": menu}
        return super().get_context_data(**frame | kwargs)


class ContractPage(PortalPage):
    model: ClassVar[type[Model] | None] = Contract

    def get_queryset(self) -> QuerySet[Contract]:
        return self.own(Contract).select_related("customer", "supply_point__network__supplier")


class PortalForm(PortalPage, FormPage):
    template_name = "portal/form.html"
    has_preview = False

    def get_initial(self) -> dict[str, Any]:
        """Nothing from the query string: a link must not be able to slip in an IBAN."""
        return {}

    def obstacle(self) -> str:
        """Why the form is not offered."""
        return ""

    def preview(self, form: Any) -> tuple[str, str]:
        """While the customer types: a Bootstrap tone, and what sending would do."""
        raise NotImplementedError

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(obstacle=self.obstacle(), **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        _ = self.object
        if self.obstacle():
            return self.render_to_response(self.get_context_data(), status=409)
        if not (self.has_preview and "HX-Request" in request.headers):
            return super().post(request, *args, **kwargs)
        form, tone, text = self.get_form(), "", ""
        if form.is_valid():
            with transaction.atomic():
                try:
                    tone, text = self.preview(form)
                except Refused as refusal:
                    tone, text = "danger", refusal.message
                transaction.set_rollback(True)
        return render(request, "portal/preview.html", {"tone": tone, "text": text})


class ContractForm(PortalForm, ContractPage):
    def back(self) -> Link:
        back = super().back()
        assert back
        return back


class RunningContractForm(ContractForm):
    def obstacle(self) -> str:
        if self.object.is_running:
            return ""
        return "Das geht nur bei einem laufenden Vertrag. Bitte schreiben Sie uns eine Nachricht."
