"""The pages that are timed, and the people who open them."""

import math
import random
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode, urlsplit
from urllib.request import ProxyHandler, Request, build_opener

from django.db import connection
from django.db.models import Count
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from billing.models import Invoice
from contracts.models import Contract
from core import registry
from core.access import may_open
from core.models import User
from core.rights import Role
from portal.models import Access

RECOUNT = "work list's recount"
"""Follows a large installation's start page, which is usable meanwhile."""
_DIRECT = build_opener(ProxyHandler({}))
_SEARCHED_LISTS = (
    "customers:customers",
    "contracts:contracts",
    "networks:supply-points",
    "meters:meters",
    "meters:readings",
    "billing:invoices",
    "billing:open-items",
)


@dataclass(frozen=True)
class Page:
    group: str
    name: str
    url: Callable[[Contract], str]

    @property
    def varies(self) -> bool:
        return self.group in ("search", "customer file", "portal") or "searched" in self.name


def p95(milliseconds: list[float]) -> float:
    return sorted(milliseconds)[math.ceil(len(milliseconds) * 0.95) - 1]


class Visitors:
    """Two members of staff take turns: one works for all suppliers, one for the largest only."""

    def __init__(self, count: int) -> None:
        """They look at `count` of that supplier's billed contracts, drawn at random."""
        billed = Invoice.objects.issued().order_by()
        supplier = billed.values_list("supplier").annotate(n=Count("pk")).order_by("-n")[0][0]
        ids = list(billed.filter(supplier=supplier).values_list("contract", flat=True))
        contracts = Contract.objects.select_related("customer", "supply_point")
        drawn = random.Random(1).choices(ids, k=count)
        self._contracts = [contracts.get(pk=pk) for pk in drawn]
        everywhere = User.objects.create(username="all", role=Role.ADMIN, all_suppliers=True)
        self._limited = User.objects.create(username="one", role=Role.ACCOUNTING)
        self._limited.suppliers.add(supplier)
        self._customers = {
            contract: _signed_in(_login_for(contract)) for contract in set(self._contracts)
        }
        self._staff = [_signed_in(everywhere), _signed_in(self._limited)]

    def time(self, page: Page, port: int) -> list[float]:
        """Milliseconds until the server has sent the page, a search's redirect included.

        The first request is not counted, since it compiles the templates.
        """
        return [_timed(port, *request) for request in self._requests(page, self._contracts)][1:]

    def count(self, page: Page, requests: int) -> int:
        """The most queries that one request makes."""
        return max(
            [_counted(*request) for request in self._requests(page, self._contracts[:requests])][1:]
        )

    def _requests(self, page: Page, contracts: list[Contract]) -> Iterator[tuple[Client, str]]:
        for turn, contract in enumerate([self._contracts[-1], *contracts]):
            url = page.url(contract)
            if page.group == "portal":
                yield self._customers[contract], url
            else:
                limited = turn % 2 and may_open(self._limited, url)
                yield self._staff[1 if limited else 0], url


def _login_for(contract: Contract) -> User:
    user = User.objects.create(username=f"{contract.pk}@example.org", role=Role.CUSTOMER)
    Access.objects.create(
        user=user, customer=contract.customer, supplier=contract.supplier, granted_at=timezone.now()
    )
    return user


def _signed_in(user: User) -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(user)
    return client


def _timed(port: int, client: Client, url: str) -> float:
    cookie = f"sessionid={client.cookies['sessionid'].value}"
    request = Request(f"http://127.0.0.1:{port}{url}", headers={"Cookie": cookie})
    started = time.perf_counter()
    with _DIRECT.open(request) as response:
        response.read()
    took = time.perf_counter() - started
    if urlsplit(response.url).path == reverse("core:login"):
        sys.exit(f"{url} asked to sign in.")
    return took * 1000


def _counted(client: Client, url: str) -> int:
    queries = []

    def noting(execute: Callable[..., Any], *arguments: Any) -> Any:
        queries.append(arguments[0])
        return execute(*arguments)

    with connection.execute_wrapper(noting):
        status = client.get(url, follow=True).status_code
    if status != 200:
        sys.exit(f"{url} answered with {status}.")
    return len(queries)


def pages() -> Iterator[Page]:
    yield Page("start page", "start page", lambda _: reverse("office:start"))
    recount = f"{reverse('office:start')}?aktuell=1"
    yield Page(RECOUNT, RECOUNT, lambda _: recount)
    texts: dict[str, Callable[[Contract], str]] = {
        "name": lambda contract: contract.customer.name,
        "surname": lambda contract: contract.customer.name.split()[-1],
        "number": lambda contract: contract.number,
        "address": lambda contract: contract.supply_point.street,
        "two letters": lambda contract: contract.customer.name[:2],
        "two digits": lambda contract: contract.number[-2:],
        "no hit": lambda contract: f"Xaver {contract.pk}",
    }
    for name, text in texts.items():
        yield Page("search", f"search: {name}", _asking("office:search", "q", text))
    for section, entries in registry.navigation.items():
        for _, _, name in entries if section is not registry.Section.SETTINGS else ():
            yield Page("lists", name, lambda _, name=name: reverse(name))
    for name in _SEARCHED_LISTS:
        by_place = name.startswith(("networks", "meters"))
        text = texts["address" if by_place else "surname"]
        yield Page("lists", f"{name}, searched", _asking(name, "q", text))
        yield Page("lists", f"{name}, page 100", _asking(name, "page", lambda _: "100"))
    records: dict[str, Callable[[Contract], str]] = {
        "customer": lambda contract: contract.customer.get_absolute_url(),
        "contract": lambda contract: contract.get_absolute_url(),
        "supply point": lambda contract: contract.supply_point.get_absolute_url(),
        "account": lambda contract: reverse("billing:account", args=[contract.pk]),
        "invoice": lambda contract: contract.invoices.all()[0].get_absolute_url(),
    }
    for name, url in records.items():
        yield Page("customer file", name, url)
    for name in ("portal:home", "portal:invoices"):
        yield Page("portal", name, lambda _, name=name: reverse(name))
    for name in ("portal:contract", "portal:usage", "portal:prices", "portal:account"):
        yield Page("portal", name, lambda contract, name=name: reverse(name, args=[contract.pk]))


def _asking(name: str, key: str, value: Callable[[Contract], str]) -> Callable[[Contract], str]:
    return lambda contract: f"{reverse(name)}?{urlencode({key: value(contract)})}"
