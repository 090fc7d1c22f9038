"""What a clerk does during a call. Each step returns to the page that it began on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from django.urls import reverse

from contracts import providers
from contracts.models import Contract
from core.access import may_open
from core.models import User
from core.registry import Link
from customers.models import Customer
from workflows.customer_file.figures import Figures
from workflows.requests.models import CustomerRequest

LETTER = "Brief schreiben"
"""The label under which its own subject registers this button."""


@dataclass(frozen=True, slots=True)
class Action:
    """A button, or a menu where there are several ways."""

    label: str
    ways: Sequence[Link]


def actions_for(
    customer: Customer, figures: Figures | None, letter: Sequence[Link], *, user: User, back: str
) -> list[Action]:
    """`figures` are those of the contract that the page is about, if there is one."""
    if customer.erased_on:
        return []
    contract = figures.contract if figures else None
    about = {"contract": contract.number} if contract else {}

    def taking(label: str, name: str, **query: str) -> Action:
        return _single(label, reverse(name, args=[customer.pk], query=about | query))

    kinds = CustomerRequest.Kind
    offered = [
        *(_on_the_contract(figures) if figures else ()),
        Action("Umzug", list(_moves(customer, contract))),
        taking("Notiz schreiben", "workflows:customer-note"),
        Action(LETTER, letter),
        taking("Störung aufnehmen", "workflows:customer-request", kind=kinds.FAULT),
        taking("Anliegen erfassen", "workflows:customer-request", kind=kinds.CALL),
    ]
    allowed = (
        replace(action, ways=[_returning(w, back) for w in action.ways if may_open(user, w.url)])
        for action in offered
    )
    return [action for action in allowed if action.ways]


def _returning(link: Link, back: str) -> Link:
    if "next=" in link.url:
        return link
    return replace(
        link, url=f"{link.url}{'&' if '?' in link.url else '?'}{urlencode({'next': back})}"
    )


def _single(label: str, url: str) -> Action:
    return Action(label, [Link(label, url)])


def _on_the_contract(figures: Figures) -> Iterator[Action]:
    contract, mandate = figures.contract, figures.mandate
    yield Action(
        "Stand erfassen",
        [
            Link(f"{row.meter.noun} {row.meter}", reverse("meters:record", args=[row.pk]))
            for row in figures.installations
        ],
    )
    if contract.is_running:
        yield _single("Abschlag ändern", reverse("billing:plan-new", args=[contract.pk]))
    query = {"vertrag": contract.number}
    yield _single(
        "Bankverbindung ändern",
        reverse("customers:mandate-edit", args=[mandate.pk])
        if mandate
        else reverse("customers:mandate-new", args=[contract.customer_id], query=query),
    )


def _moves(customer: Customer, contract: Contract | None) -> Iterator[Link]:
    if contract and contract.is_running:
        change = reverse("workflows:customer-change", args=[contract.pk])
        if any(link.url == change for offer in providers.steps for link, _ in offer(contract)):
            yield Link("Verkauf oder neuer Mieter", change)
        yield Link("Auszug mit Kündigung", reverse("contracts:notice", args=[contract.pk]))
    yield Link("Nur neue Anschrift", reverse("customers:customer-edit", args=[customer.pk]))
