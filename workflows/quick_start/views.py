from collections.abc import Iterable
from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from billing.runs.contract_views import result_of
from billing.runs.operations import bill_contract
from contracts.models import Contract
from core import german
from core.access import visible
from core.errors import Refused
from core.pages import FormPage, Link, Page
from core.posts.doubts import Doubt
from core.rights import Right
from customers.models import Customer
from networks.models import Network, Supplier
from tariffs.models import Tariff
from workflows.quick_start import operations
from workflows.quick_start.forms import HouseForm, SupplyForm

_KEPT_FOR_THE_NEXT_HOUSE = ("postcode", "city", "tariff", "unit", "billed_until", "year_end")


class QuickStart(FormPage):
    """Open until the installation has a tariff."""

    right = Right.INSTALLATION
    title = "Schnellstart"
    intro = "Mehr braucht heatcrm für die erste Rechnung nicht. Alles lässt sich später ergänzen."
    form_class = SupplyForm
    submit_label = "Speichern und weiter"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if Tariff.objects.exists():
            return redirect("workflows:quick-choice")
        return super().get(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        network = Network.objects.order_by("pk").first()
        return {
            "instance": network.supplier if network else Supplier.objects.order_by("pk").first(),
            "network": network or Network(),
            "initial": {"valid_from": date(self.today.year - 1, 1, 1)},
        }

    def perform(self, form: SupplyForm) -> str:
        if Tariff.objects.exists():
            raise Refused("Es gibt schon einen Tarif. Weitere legen Sie unter „Tarife“ an.")
        tariff = operations.start_supplying(
            form.instance, form.network, form.price_list(), actor=self.user
        )
        return "workflows:quick-choice" if tariff else "office:start"


class Choice(Page):
    right = Right.CUSTOMERS
    title = "Kunden übernehmen"
    intro = "Beide Wege führen bis zum Entwurf der ersten Rechnung. Sie lassen sich mischen."
    template_name = "workflows/quick_start/choice.html"


class NewHouse(FormPage):
    right = Right.CUSTOMERS
    title = "Bestehendes Haus eintragen"
    intro = (
        "Für ein Haus, das Sie schon beliefern. Der Kunde bekommt dadurch keine Post; die "
        "Rechnung entsteht als Entwurf."
    )
    template_name = "workflows/quick_start/house.html"
    form_class = HouseForm
    submit_label = "Speichern und Rechnung berechnen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Verträge", reverse("contracts:contracts"))

    def get_initial(self) -> dict[str, Any]:
        year = self.today.year - 1
        initial = {"billed_until": date(year - 1, 12, 31), "year_end": date(year, 12, 31)}
        places = visible(Supplier.objects.all(), self.user).values("postcode", "city")[:2]
        return initial | (dict(places[0]) if len(places) == 1 else {}) | super().get_initial()

    def get_form_kwargs(self) -> dict[str, Any]:
        has_customers = visible(Customer.objects.all(), self.user).exists()
        return {**super().get_form_kwargs(), "has_customers": has_customers}

    def doubts(self, form: HouseForm) -> Iterable[Doubt]:
        return form.doubts()

    def perform(self, form: HouseForm) -> Model | str:
        house = form.house()
        contract = operations.add_house(house, today=self.today, actor=self.user)
        messages.success(self.request, f"{contract} für {house.customer.name} ist eingetragen.")
        result: Model = contract
        if house.closing_value is not None and self.user.may(Right.BILLING):
            result = self._bill(contract, house.year_end)
        if "again" in self.request.POST:
            kept = {name: form.data.get(name, "") for name in _KEPT_FOR_THE_NEXT_HOUSE}
            return reverse("workflows:quick-house", query=kept)
        return result

    def _bill(self, contract: Contract, year_end: date) -> Model:
        if year_end >= self.today:
            day = german.day(year_end)
            messages.info(self.request, f"Abrechnen lässt es sich nach dem {day}.")
            return contract
        return result_of(
            bill_contract(contract, year=year_end.year, today=self.today, actor=self.user)
        )
