from pathlib import Path

import pytest

from tariffs.engine.files import read_file
from tariffs.models import Series
from tariffs.operations.files import load_tariff
from tests.networks.factories import make_network
from tests.tariffs.factories import add_values


@pytest.fixture(scope="session")
def invented_file():
    return (Path(__file__).parent / "invented.yaml").read_text("utf-8")


@pytest.fixture
def moorbach(db, invented_file):
    """An invented tariff unlike the examples, with what its prices of 1 July 2024 need."""
    make_network(code="moorbach")
    tariff = load_tariff(read_file(invented_file.encode()), actor=None)
    values = {
        "HOLZ": {"2023-Q3": "98", "2023-Q4": "102", "2024-Q1": "108", "2024-Q2": "112"},
        "WAERME": {"2023-11": "97", "2023-12": "101", "2024-05": "96", "2024-06": "112"},
        "LOHN": {"01.01.2023": "21", "01.07.2024": "23", "02.07.2024": "99"},
    }
    for code, own in values.items():
        add_values(Series.objects.get(code=code), own)
    return tariff
