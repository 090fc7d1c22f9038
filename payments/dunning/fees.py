"""The flat charges of dunning, as price sheets state them."""

from collections.abc import Iterator

from contracts.documents.providers import Fee
from networks.models import Network
from payments.dunning import rules
from payments.dunning.queries import rules_of

_NO_VAT = "ohne Umsatzsteuer"


def fees(network: Network) -> Iterator[Fee]:
    settings = rules_of(network.supplier_id)
    yield Fee("Mahnung per Brief an Privatkunden", settings.consumer_fee, _NO_VAT, True)
    if settings.flat_fee:
        label = "Verzugspauschale je Forderung, außer bei Privatkunden (§ 288 Abs. 5 BGB)"
        yield Fee(label, rules.FLAT_FEE, _NO_VAT, False)
    else:
        yield Fee("Mahnung, außer an Privatkunden", settings.business_fee, _NO_VAT, False)
    yield Fee("Einstellung der Versorgung", settings.suspension_cost, _NO_VAT)
    yield Fee("Wiederaufnahme der Versorgung", settings.reconnection_cost, "mit Umsatzsteuer")
