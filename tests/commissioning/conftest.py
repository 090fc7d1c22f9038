import pytest
import time_machine

from tests.commissioning.factories import TODAY


@pytest.fixture(autouse=True)
def _today():
    with time_machine.travel(f"{TODAY} 10:00+00:00"):
        yield
