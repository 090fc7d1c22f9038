from collections.abc import Iterable
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from commissioning.engine.steps import Kind, Step
from commissioning.forms.offer import OfferForm
from commissioning.models import Cost
from commissioning.operations.offers import make_offer
from commissioning.views.steps import CaseStep
from contracts.queries.finding import conditions_on
from core.errors import Refused
from core.pages import Link
from core.rights import Right
from tariffs.models import Tariff

_BINDING = timedelta(weeks=6)


class MakeOffer(CaseStep):
    right = Right.CUSTOMERS
    title = "Angebot erstellen"
    form_class = OfferForm
    submit_label = "Angebot senden"
    success_message = "Das Angebot ist erstellt und liegt im Postausgang."

    @cached_property
    def tariffs(self) -> list[Tariff]:
        """Those to choose from, the chosen one first."""
        case = self.object
        if case.contract:
            return [conditions_on(case.contract, date.max).tariff]
        chosen = self.request.GET.get("tarif")
        if tariffs := sorted(case.network.tariffs.all(), key=lambda one: one.code != chosen):
            return tariffs
        raise Refused(f"Das Netz {case.network} hat noch keinen Tarif. Bitte legen Sie einen an.")

    def get_intro(self) -> str:
        drafted = "" if self.object.contract else " Dazu entsteht der Entwurf des Wärmevertrags."
        return f"Es gilt der Tarif {self.tariffs[0]}. Das Angebot geht als PDF hinaus.{drafted}"

    def actions(self) -> Iterable[Link]:
        for other in self.tariffs[1:]:
            yield Link(f"Tarif {other} anbieten", f"{self.request.path}?tarif={other.code}")

    def get_initial(self) -> dict[str, Any]:
        case, standing = self.object, self.standing
        request, design = standing.answers(Step.REQUEST), standing.answers(Step.DESIGN)
        first = standing.earliest(self.today).day
        initial = {
            "valid_until": self.today + _BINDING,
            "agreed_start": max(case.wanted_on or first, first),
            "capacity_kw": design.number("capacity_kw") or request.number("heating_kw"),
            "hot_water_kw": request.number("hot_water_kw"),
            "fee": None if case.kind == Kind.REMOVE else standing.rules.fee,
        }
        if case.contract and case.kind == Kind.NEW:
            initial["capacity_kw"] = conditions_on(case.contract, date.max).capacity_kw
        own = {Cost.Kind.CONNECTION: "connection_costs", Cost.Kind.FEE: "fee"}
        for cost in case.costs.all():
            if code := cost.component:
                initial |= {f"amount_{code}": cost.price, f"kind_{code}": cost.kind}
                initial |= {f"quantity_{code}": cost.quantity} if cost.unit != "kW" else {}
            elif cost.kind in own:
                initial[own[cost.kind]] = cost.price
        return initial

    def get_form_kwargs(self) -> dict[str, Any]:
        case, tariff = self.object, self.tariffs[0]
        if case.contract:
            version = conditions_on(case.contract, date.max).tariff_version
        else:
            version = tariff.version_on(max(self.today, case.wanted_on or self.today))
        once = [one for one in version.terms.once if self.today in one.days]
        return super().get_form_kwargs() | {"case": case, "tariff": tariff, "once": once}

    def do(self, form: Any) -> None:
        make_offer(self.object, form.terms, **self.stamp)
