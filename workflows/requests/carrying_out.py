"""The staff's usual forms, filled in from a request. Saving one also settles the request."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, ClassVar

from django.db.models import Model
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from billing.instalments.queries import current_plan
from billing.instalments.views import SetPlan
from contracts.models import Contract, Event
from contracts.queries.finding import conditions_on
from contracts.views import events
from core import german
from core.access import visible
from core.pages import FormPage, Link
from customers.addresses import parse_address
from customers.forms import ForwardingForm
from workflows.customer_change.views import ChangeCustomer
from workflows.requests import operations
from workflows.requests.models import CustomerRequest

Kind = CustomerRequest.Kind


def ways_to_carry_out(request: CustomerRequest) -> Iterator[Link]:
    def way(label: str, name: str, *, primary: bool = True) -> Link:
        return Link(label, reverse(f"workflows:request-{name}", args=[request.pk]), primary)

    if request.contract is None:
        return
    match request.kind:
        case Kind.NOTICE:
            yield way("Kündigung erfassen", "notice")
        case Kind.WITHDRAWAL:
            yield way("Widerruf erfassen", "withdrawal")
        case Kind.INSTALMENT:
            yield way("Abschlag ändern", "instalment")
        case Kind.MOVE:
            yield way("Kundenwechsel erfassen", "move")
            if request.contract.is_tenant:
                yield way("Kündigung erfassen", "notice", primary=False)
        case Kind.CAPACITY:
            agreed = conditions_on(request.contract, request.received_on).capacity_kw
            if agreed and request.capacity_kw and request.capacity_kw < agreed:
                yield way("Leistung senken", "capacity")
            else:
                yield way("Nachtrag schreiben", "amendment")


class _FromRequest(FormPage):
    """Goes before a page about a contract; the route names the request instead."""

    model: ClassVar[type[Model] | None] = CustomerRequest
    kinds: ClassVar[tuple[str, ...]]

    @cached_property
    def wish(self) -> CustomerRequest:
        rows = visible(CustomerRequest.objects.filter(kind__in=self.kinds), self.user)
        return get_object_or_404(rows, pk=self.kwargs["pk"])

    @cached_property
    def object(self) -> Any:
        if self.wish.contract_id is None:
            raise Http404
        return Contract.objects.get(pk=self.wish.contract_id)

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object), self.object.get_absolute_url())
        yield Link(str(self.wish), self.wish.get_absolute_url())

    def stated(self) -> dict[str, Any]:
        """The form's fields as the request fills them."""
        raise NotImplementedError

    def outcome(self, form: Any) -> str:
        """What the customer is told."""
        event = self.object.events.latest("pk")
        return f"{event.explanation} Die Bestätigung erhalten Sie mit eigenem Schreiben."

    def get_form(self) -> Any:
        form = super().get_form()
        # Only for showing: the amendment's form tells what changed by its initial values.
        if not form.is_bound:
            form.initial |= {name: value for name, value in self.stated().items() if value}
        return form

    def perform(self, form: Any) -> Any:
        operations.lock_open(self.wish)
        super().perform(form)
        operations.answer(
            self.wish,
            state=CustomerRequest.State.DONE,
            text=self.outcome(form),
            now=timezone.now(),
            actor=self.user,
            # Nobody has shown that an address typed on a public page is the customer's.
            mail=self.wish.channel == CustomerRequest.Channel.PORTAL,
        )
        return self.wish


class _WithForwarding(_FromRequest):
    """Carries the new address that the sender stated into the form."""

    def forwarding(self) -> dict[str, str]:
        """A text that is no whole address goes into the street, for staff to take apart."""
        text = self.wish.forwarding_address
        address = parse_address(text)
        parts = (address.street, address.postcode, address.city) if address else (text, "", "")
        return dict(zip(ForwardingForm.FORWARDING, parts, strict=True))

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | self.forwarding()

    def get_form_kwargs(self) -> dict[str, Any]:
        kwargs = super().get_form_kwargs()
        # A post without these fields says nothing against the address, unlike one with empty ones.
        if self.request.method == "POST" and "forwarding_street" not in self.request.POST:
            kwargs["data"] = self.request.POST.dict() | self.forwarding()
        return kwargs


class RecordNotice(_WithForwarding, events.RecordNotice):
    kinds = (Kind.NOTICE, Kind.MOVE)

    def stated(self) -> dict[str, Any]:
        wish = self.wish
        # A letter counts from the day it arrives, a declaration on the website from its own.
        declared = wish.channel == CustomerRequest.Channel.WEBSITE or (
            wish.ground == CustomerRequest.Ground.EMERGENCY
        )
        return {
            "ground": CustomerRequest.Ground.TENANT if wish.kind == Kind.MOVE else wish.ground,
            "received_on": wish.received_on if declared else None,
            "wanted_end": wish.wanted_on,
            "note": wish.text,
        }


class RecordWithdrawal(_FromRequest, events.RecordWithdrawal):
    kinds = (Kind.WITHDRAWAL,)

    def stated(self) -> dict[str, Any]:
        return dict.fromkeys(("sent_on", "received_on"), self.wish.received_on)


class LowerCapacity(_FromRequest, events.ChangeCapacity):
    kinds = (Kind.CAPACITY,)

    def stated(self) -> dict[str, Any]:
        return {
            "capacity_kw": self.wish.capacity_kw,
            "received_on": self.wish.received_on,
            "wanted_start": self.wish.wanted_on,
            "note": self.wish.text,
        }


class Amend(_FromRequest, events.Amend):
    kinds = (Kind.CAPACITY,)

    def stated(self) -> dict[str, Any]:
        return {"capacity_kw": self.wish.capacity_kw, "valid_from": self.wish.wanted_on}

    def outcome(self, form: Any) -> str:
        event = self.object.events.filter(kind=Event.Kind.AMENDMENT).latest("pk")
        return f"{event.explanation} Sie erhalten den Nachtrag zur Unterschrift."


class HandOver(_WithForwarding, ChangeCustomer):
    kinds = (Kind.MOVE,)

    def stated(self) -> dict[str, Any]:
        names = ("name", "street", "postcode", "city", "email")
        return {
            "last_day": self.wish.wanted_on,
            "told_on": self.wish.received_on,
            "role": self.object.role,
            **{name: getattr(self.wish, f"successor_{name}") for name in names},
        }

    def outcome(self, form: Any) -> str:
        return (
            f"Ihr Vertrag endet am {german.day(form.cleaned_data['last_day'])}. Die "
            "Schlussrechnung folgt, sobald der Zählerstand dieses Tages vorliegt."
        )


class SetInstalment(_FromRequest, SetPlan):
    kinds = (Kind.INSTALMENT,)

    def stated(self) -> dict[str, Any]:
        return {"amount": self.wish.amount}

    def outcome(self, form: Any) -> str:
        plan = current_plan(self.object)
        assert plan
        first = german.day(plan.first_due)
        return f"Ihr Abschlag beträgt {german.euro(plan.amount)}, erstmals fällig am {first}."
