from datetime import UTC, datetime

import pytest
import time_machine


@pytest.fixture(autouse=True)
def _on_a_fixed_day():
    with time_machine.travel(datetime(2026, 12, 20, 12, tzinfo=UTC)):
        yield
