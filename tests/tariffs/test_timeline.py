from datetime import date
from decimal import Decimal

from tariffs.engine.book import PriceBook, Released, Version
from tariffs.engine.rates import Rates, VatRates
from tariffs.engine.terms import Component, Terms
from tariffs.engine.timeline import timeline

RATES = Rates("USt", ((date(2023, 1, 1), Decimal(7)), (date(2024, 4, 1), Decimal(19))))
VAT = VatRates(RATES, RATES, RATES)
PLAIN = Component("AP", "Arbeitspreis", "ct/kWh")
YEARLY = Component("AP", "Arbeitspreis", "ct/kWh", adjusts=((1, 1),))


def released(**prices):
    return tuple(
        Released(0, date(int(year[1:]), 1, 1), {"": Decimal(net)}) for year, net in prices.items()
    )


def spans(book, version_id=None):
    return [
        f"{span.valid_from} {span.valid_until} {span.gross}"
        for span in timeline(book, VAT, version_id)
    ]


def test_spans_follow_price_and_vat_and_leave_unreleased_days_out():
    prices = released(y2022="9.00", y2023="10.00", y2024="10.00", y2026="12.00")
    versions = (Version(1, date(2022, 1, 1), Terms(components=(YEARLY,))),)
    assert spans(PriceBook(1, "t", "T", versions, {(1, "AP"): prices})) == [
        "2022-01-01 2022-12-31 None",
        "2023-01-01 2024-03-31 10.70",
        "2024-04-01 2024-12-31 11.90",
        "2026-01-01 2026-12-31 14.28",
    ]


def test_a_new_clause_ends_the_old_price_only_for_those_who_agreed():
    versions = (
        Version(1, date(2025, 1, 1), Terms(components=(PLAIN,))),
        Version(2, date(2026, 1, 1), Terms(components=(YEARLY,))),
    )
    prices = {(1, "AP"): released(y2025="10.00"), (2, "AP"): released(y2026="20.00")}
    book = PriceBook(1, "t", "T", versions, prices)
    assert spans(book, 1) == ["2025-01-01 None 11.90"]
    assert spans(book) == ["2025-01-01 2025-12-31 11.90", "2026-01-01 2026-12-31 23.80"]
