"""Tells the higher apps that a contract's first or last day has changed."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from contracts import providers
from contracts.models import Contract
from core.models import Actor


@contextmanager
def changing_supply_dates(contract: Contract, today: date, actor: Actor = None) -> Iterator[None]:
    """Wraps whatever sets and saves these days. The caller holds the contract's lock."""
    before = providers.SupplyDates.of(contract)
    yield
    if providers.SupplyDates.of(contract) != before:
        for follow in providers.supply_changed:
            follow(contract, before, today, actor)
