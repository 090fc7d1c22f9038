"""The VAT on what a contract pays beside its bills' lines, such as instalments."""

from collections.abc import Collection
from datetime import date
from decimal import Decimal

from contracts.models import Conditions
from contracts.queries.loading import load_facts
from tariffs.engine.rates import Vat
from tariffs.models import TariffVersion
from tariffs.queries import load_books
from tariffs.reference.queries import vat_rates


class SupplyVat:
    """That of the tariff's price for heat. Only contracts on which it is unusual are loaded."""

    def __init__(self, contract_ids: Collection[int]) -> None:
        self._rates = vat_rates()
        versions = TariffVersion.objects.filter(definition__icontains='"ust"')
        unusual = {one.tariff_id for one in versions if one.terms.main_vat is not Vat.HEAT}
        rows = Conditions.objects.filter(contract__in=contract_ids, tariff__in=unusual)
        ids = set(rows.values_list("contract", flat=True)) if unusual else set()
        self._facts = load_facts(ids) if ids else {}
        self._books = load_books(unusual) if ids else {}

    def on(self, contract_id: int, day: date) -> Decimal:
        kind = Vat.HEAT
        if contract := self._facts.get(contract_id):
            conditions = contract.conditions_on(day)
            if book := self._books.get(conditions.tariff_id):
                kind = book.version_for(conditions.tariff_version_id, day).terms.main_vat
        return self._rates.of(kind).on(day)
