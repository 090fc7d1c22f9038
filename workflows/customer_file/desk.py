"""Arranges a customer's or a contract's page: figures and actions, one timeline, then tabs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db.models import F
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.account.queries import balances
from contracts.models import Contract
from contracts.views.tables import TONES
from core.access import user_of, visible
from core.display import phone_link
from core.money import ZERO
from core.pages import badge
from core.registry import Arrangement, Link, Panel, Tab
from customers.models import Customer
from workflows.customer_file.actions import LETTER, actions_for
from workflows.customer_file.figures import Figures
from workflows.customer_file.timeline import Timeline
from workflows.interruptions.queries import upcoming_at
from workflows.requests.models import OPEN

_LINES, _MORE_LINES = 12, 200
_OPEN_REQUESTS = 5

_Tabs = Mapping[str, Sequence[str]]
"""Each tab with the subjects of its panels. A panel that none names shows above the tabs."""

_MONEY = (
    "Konto",
    "Offene Posten",
    "Zahlweg",
    "Lastschriftmandate",
    "Rechnungen",
    "Offene Einmalposten",
)
_METERS = ("Zähler", "Letzte Zählerstände", "Verbrauchsinformationen")
_LETTERS = ("Anliegen", "Schreiben", "Vertragsunterlagen", "Dokumente und Notizen")
_SHARED: _Tabs = {"Konto und Rechnungen": _MONEY, "Zähler": _METERS, "Schriftverkehr": _LETTERS}
_OF_A_CUSTOMER: _Tabs = {
    "Verträge": ("Verträge", "Anschlussvorgänge"),
    **_SHARED,
    "Stammdaten": ("Überblick", "Kundenportal", "Datenschutz"),
}
_OF_A_CONTRACT: _Tabs = {
    "Vertrag": (
        *("Überblick", "Laufzeit und Zahlung", "Voraussichtliche Kosten", "Zeitleiste"),
        *("Konditionen", "Vereinbarte Preise", "Übernahme aus dem Altsystem"),
    ),
    **_SHARED,
    "Anschluss": ("Anschlussvorgänge", "Dienstbarkeit und Schlüssel"),
}


def arrange_customer(
    request: HttpRequest, customer: Customer, panels: Sequence[Panel], links: Sequence[Link]
) -> Arrangement:
    """The figures are those of the contract in `?vertrag=`, or else of the most current one."""
    rows = visible(customer.contracts.all(), user_of(request))
    contracts = list(
        rows.select_related("supply_point__network__supplier").order_by(
            F("supply_end").desc(nulls_first=True), F("supply_start").desc(nulls_last=True), "pk"
        )
    )
    concluded = [contract for contract in contracts if contract.is_concluded]
    concluded.sort(key=lambda contract: not contract.is_running)
    asked = [contract for contract in concluded if contract.number == request.GET.get("vertrag")]
    contract = next(iter(asked or concluded), None)
    choice: dict[str, Any] = {}
    if len(concluded) > 1:
        total = sum(balances([one.pk for one in concluded]).values(), ZERO)
        choice = {"contracts": concluded, "total": abs(total), "is_credit": total < 0}
    lead = _lead(request, customer, contract, links, **choice)
    return _arranged(request, lead, contracts, panels, links, _OF_A_CUSTOMER)


def arrange_contract(
    request: HttpRequest, contract: Contract, panels: Sequence[Panel], links: Sequence[Link]
) -> Arrangement:
    state = badge(
        contract.get_state_display(), TONES.get(Contract.State(contract.state), "neutral")
    )
    successor = getattr(contract, "successor", None)
    lead = _lead(request, contract.customer, contract, links, state=state, successor=successor)
    if contract.is_running and contract.supply_start:
        notice = Link("Kündigung erfassen", reverse("contracts:notice", args=[contract.pk]))
        links = [notice, *links]
    return _arranged(request, lead, [contract], panels, links, _OF_A_CONTRACT)


def _lead(
    request: HttpRequest,
    customer: Customer,
    contract: Contract | None,
    links: Sequence[Link],
    **more: Any,
) -> Panel:
    user = user_of(request)
    figures = (
        Figures(contract, timezone.localdate()) if contract and contract.is_concluded else None
    )
    letter = [link for link in links if link.label == LETTER]
    open_requests = visible(customer.requests.filter(state__in=OPEN), user).order_by("pk")
    is_supplied = contract is not None and contract.is_running
    context = {
        "customer": customer,
        "phone": customer.phone and phone_link(customer.phone),
        "contract": contract,
        "figures": figures,
        "actions": actions_for(customer, figures, letter, user=user, back=_here(request)),
        "open_requests": list(open_requests[:_OPEN_REQUESTS]),
        "interruptions": upcoming_at([contract.supply_point_id], timezone.now())
        if contract and is_supplied
        else [],
    }
    return Panel("", "workflows/customer_file/lead.html", context | more)


def _here(request: HttpRequest) -> str:
    """This page's address, with the chosen contract and nothing else."""
    kept = request.GET.copy()
    for name in set(kept) - {"vertrag"}:
        del kept[name]
    return f"{request.path}?{kept.urlencode()}" if kept else request.path


def _arranged(
    request: HttpRequest,
    lead: Panel,
    contracts: Sequence[Contract],
    panels: Sequence[Panel],
    links: Sequence[Link],
    subjects: _Tabs,
) -> Arrangement:
    is_long = "verlauf" in request.GET
    length = _MORE_LINES if is_long else _LINES
    timeline = Timeline(lead.context["customer"], contracts, user_of(request), length)
    context = {"timeline": timeline, "is_long": is_long}
    history = Tab("Verlauf", [Panel("Verlauf", "workflows/customer_file/timeline.html", context)])
    tabs = list(_tabs(panels, subjects))
    # Until a contract is concluded, the work lies in the contract itself.
    tabs.insert(0 if lead.context["figures"] else 1, history)
    placed = {subject for named in subjects.values() for subject in named}
    return Arrangement(
        lead=lead,
        actions=[link for link in links if link.label != LETTER],
        panels=[panel for panel in panels if panel.subject not in placed],
        tabs=tabs,
    )


def _tabs(panels: Sequence[Panel], subjects: _Tabs) -> Iterator[Tab]:
    for title, named in subjects.items():
        if own := [panel for panel in panels if panel.subject in named]:
            yield Tab(title, own)
