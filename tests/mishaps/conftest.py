import pytest

from billing.account.checks import account_faults
from payments.checks import bank_faults


@pytest.fixture(autouse=True)
def _sound_accounts(db):
    yield
    assert [*account_faults(), *bank_faults()] == []
