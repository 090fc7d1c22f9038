from datetime import UTC, date, datetime

import pytest
import time_machine

from tests.billing.factories import make_billable
from tests.portal.factories import signed_in

TODAY = date(2026, 7, 1)


@pytest.fixture
def clock():
    with time_machine.travel(datetime(2026, 7, 1, 10, tzinfo=UTC)) as traveller:
        yield traveller


@pytest.fixture
def contract(db, clock):
    """Since 2024: 10 kW at 50 €, 10 ct/kWh; the meter stood at 19,000 at the end of 2025."""
    return make_billable()


@pytest.fixture
def portal(contract):
    return signed_in(contract.customer, email="erika@example.org")
