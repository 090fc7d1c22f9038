"""The VAT on what a contract pays beside its bills' lines, such as instalments."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date
from decimal import Decimal

from contracts.facts import ContractFacts, TakeoverFacts
from contracts.models import Conditions
from contracts.queries.loading import load_facts
from core.errors import Refused
from core.periods import DAY, Period
from tariffs.engine.rates import Vat, VatRates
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


def rate_of_paid_instalments(
    vat: VatRates, kind: Vat, first: date, *, start_month: int, until: date
) -> Decimal:
    """The one rate that held from `first` to `until` or the end of that billing year."""
    next_year = date(first.year + (first.month >= start_month), start_month, 1)
    days = Period(first, max(first, min(until, next_year - DAY)))
    rates = {rate for _, rate in vat.of(kind).stretches(days)}
    if len(rates) > 1:
        raise Refused(
            f"Zu den gezahlten Abschlägen fehlt ihr Umsatzsteuersatz. Vom {days} hat er sich "
            "geändert; bitte nennen Sie ihn.",
            field="instalments_vat_rate",
        )
    return rates.pop()


def with_vat_rate(takeover: TakeoverFacts, contract: ContractFacts, today: date) -> TakeoverFacts:
    """Adds the rate of the paid instalments where it is left out."""
    first = takeover.billed_until + DAY if takeover.billed_until else contract.fixed_prices_from
    if not takeover.instalments_paid or takeover.instalments_vat_rate is not None or not first:
        return takeover
    conditions = contract.conditions_on(first)
    book = load_books({conditions.tariff_id})[conditions.tariff_id]
    rate = rate_of_paid_instalments(
        vat_rates(),
        book.version_for(conditions.tariff_version_id, first).terms.main_vat,
        first,
        start_month=conditions.billing_start_month,
        until=min(today, contract.supply_end or today),
    )
    return replace(takeover, instalments_vat_rate=rate)
