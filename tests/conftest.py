from pathlib import Path

import pytest
from django.test import Client
from hypothesis import HealthCheck, settings

from core.examples import load_examples
from core.rights import Role
from tests.core.factories import make_user

pytest_plugins = [
    f"tests.harness.{name}" for name in ("clock", "database", "pdfs", "selection", "order")
]

settings.register_profile(
    "heatcrm",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("heatcrm")


@pytest.fixture
def cases():
    """The folder of invented contracts with results worked by the rules."""
    return Path(__file__).parent / "cases"


@pytest.fixture
def examples(db):
    load_examples(actor=None)


@pytest.fixture
def staff(db):
    """An admin of all suppliers."""
    return make_user(username="verwaltung", role=Role.ADMIN, is_superuser=True, is_staff=True)


@pytest.fixture
def office(staff):
    """A test client, signed in as `staff`."""
    client = Client()
    client.force_login(staff)
    return client
