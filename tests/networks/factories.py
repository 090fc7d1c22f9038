from stdnum import iban

from networks.models import Network, Supplier, SupplyPoint
from tests.serials import Serials

_numbers = Serials()


def make_iban(account):
    """A valid IBAN at an invented bank."""
    bban = f"99999999{account:010}"
    return f"DE{iban.calc_check_digits(f'DE00{bban}')}{bban}"


def make_supplier(**overrides):
    n = next(_numbers)
    values = {
        "code": f"versorger-{n}",
        "name": f"Wärmewerk {n} GmbH",
        "street": "Kesselweg 1",
        "postcode": "01234",
        "city": "Musterstadt",
        "federal_state": "HE",
        "phone": "069 90009 100",
        "email": "service@waermewerk.example",
        "tax_number": "000/000/00000",
        "bank_name": "Musterbank",
        "iban": make_iban(500_000 + n),
        "creditor_id": "DE98ZZZ09999999999",
        "invoice_prefix": f"R{n}",
    }
    return Supplier.objects.create(**{**values, **overrides})


def make_network(*, supplier=None, **overrides):
    n = next(_numbers)
    values = {"code": f"netz-{n}", "name": f"Netz {n}", "federal_state": "HE"}
    return Network.objects.create(supplier=supplier or make_supplier(), **{**values, **overrides})


def make_supply_point(*, network=None, **overrides):
    n = next(_numbers)
    values = {
        "number": f"A-T{n}",
        "street": f"Lindenweg {n}",
        "postcode": "01234",
        "city": "Musterstadt",
        "building_type": "Einfamilienhaus",
    }
    return SupplyPoint.objects.create(network=network or make_network(), **{**values, **overrides})
