import pytest

from tests.contracts.factories import make_contract
from tests.office.api.factories import make_caller


@pytest.fixture
def contract(db):
    return make_contract()


@pytest.fixture
def api(contract):
    """Calls the API with every scope, for the supplier of `contract`."""
    return make_caller(contract.supplier)
