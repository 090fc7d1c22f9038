"""Each rule with figures from its arithmetic. Unless stated: 1,200 € a year and 10 ct/kWh."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from billing.calculation import neighbours, outlook, schedule, totals
from billing.calculation.blocked import Blocked
from billing.calculation.charges import Charge
from billing.calculation.neighbours import Invoiced
from contracts.estimate import cost_of_year
from contracts.facts import AgreedPriceFacts, TakeoverFacts
from core.media import Medium
from core.periods import Period
from meters.registers import Point
from meters.seasons import DEFAULT
from tariffs.engine.rates import Rates, VatRates
from tariffs.engine.terms import Component
from tests.billing.contents import make_line
from tests.billing.plain import AP, GP, LONG_AGO, VAT, bill, book, contract, nets, quantities
from tests.meters.plain import installed, metering

JAN_24, DEC_24 = date(2024, 1, 1), date(2024, 12, 31)
JAN_25, DEC_25 = date(2025, 1, 1), date(2025, 12, 31)


def invoiced(result, days):
    return Invoiced(1, "R-1", days, result.kwh, Decimal(0), result.meters)


class TestFixedPrices:
    @pytest.mark.parametrize(
        ("day_count", "net", "share"),
        [
            ("actual", "849.18", "259/366"),
            ("365", "851.51", "259/365"),
            ("30", "846.67", "8/12 + 14/360"),
        ],
    )
    def test_part_of_a_leap_year(self, day_count, net, share):
        start = date(2024, 4, 17)
        books = [book((GP, "120"), day_count=day_count)]
        result = bill(contract(start), DEC_24, installed(start, {DEC_24: 0}), books=books)
        assert [(str(line.net), line.share) for line in result.lines] == [(net, share)]

    def test_a_price_change_within_a_whole_month_splits_that_month_by_its_days(self):
        prices = {LONG_AGO: "120", date(2025, 2, 15): "240"}
        books = [book((GP, prices), day_count="30")]
        result = bill(contract(JAN_25), DEC_25, installed(JAN_25, {DEC_25: 0}), books=books)
        assert nets(result, "GP") == ["150.00", "2100.00"]  # 1½ months at 100, 10½ at 200

    def test_the_year_is_the_contracts_own(self):
        """July 2023 to June 2024 has 366 days, 275 of them before VAT went back to 19 %."""
        start, end = date(2023, 7, 1), date(2024, 6, 30)
        result = bill(contract(start, start_month=7), end, installed(start, {end: 0}))
        assert nets(result, "GP") == ["901.64", "298.36"]

    def test_a_quarter_costs_its_days(self):
        end = date(2025, 6, 30)
        result = bill(contract(JAN_25, months=3), end, installed(JAN_25, {end: 0}))
        assert nets(result, "GP") == ["299.18"]  # 91/365

    def test_a_capacity_change_cuts_the_fixed_line_only(self):
        facts = contract(JAN_25, changes={date(2025, 7, 1): {"capacity_kw": Decimal(5)}})
        result = bill(facts, DEC_25, installed(JAN_25, {DEC_25: 1000}))
        assert nets(result, "GP") == ["595.07", "302.47"]  # 1200 × 181/365, 600 × 184/365
        assert nets(result, "AP") == ["100.00"]

    def test_they_can_start_before_supply_without_meter_or_energy_price(self):
        start = date(2025, 10, 1)
        books = [book((GP, "120"), (AP, {start: "10"}))]
        facts = contract(start, fixed_prices_from=date(2025, 7, 1))
        result = bill(facts, DEC_25, installed(start, {DEC_25: 500}), books=books)
        assert [(line.period.first, str(line.net)) for line in result.lines] == [
            (date(2025, 7, 1), "604.93"),  # 184/365
            (start, "50.00"),
        ]
        assert "01.07.2025 bis 30.09.2025 wurde noch keine Wärme geliefert" in result.notes[0]

    def test_they_are_billed_when_supply_has_not_begun_at_all(self):
        result = bill(contract(None, fixed_prices_from=JAN_25), DEC_25)
        assert (nets(result, "GP"), nets(result, "AP"), result.kwh) == (["1200.00"], [], 0)


class TestStretches:
    def test_vat_follows_the_day_of_supply(self):
        result = bill(contract(), DEC_24, installed(JAN_24, {DEC_24: 10_000}))
        assert quantities(result, "AP") == [4500, 5500]  # 170 + 150 + 130 per mille
        sums = [(s.rate, str(s.net), str(s.vat)) for s in totals.vat_sums(result.lines)]
        assert sums == [(7, "748.36", "52.39"), (19, "1451.64", "275.81")]

    def test_or_the_last_day_for_all_of_it(self):
        meter = installed(JAN_24, {DEC_24: 10_000})
        result = bill(contract(), DEC_24, meter, vat_by_last_day=True)
        assert [(str(line.net), line.vat_rate) for line in result.lines] == [
            ("1200.00", 19),
            ("1000.00", 19),
        ]

    def test_vat_is_rounded_once_per_rate(self):
        [part] = totals.vat_sums([make_line(net=Decimal("0.03"))] * 10)
        assert part.vat == Decimal("0.06")  # line by line it would be 0.10

    def test_a_levy_is_charged_for_its_own_days(self):
        levy = Component(
            "GSU", "Umlage", "ct/kWh", levy=True,
            valid_from=date(2025, 2, 1), valid_until=date(2025, 3, 31),
        )  # fmt: skip
        books = [book((AP, "10"), (levy, "0.5"))]
        result = bill(contract(JAN_25), DEC_25, installed(JAN_25, {DEC_25: 10_000}), books=books)
        assert [(line.quantity, str(line.net), line.is_levy) for line in result.lines] == [
            (10_000, "1000.00", False),
            (2800, "14.00", True),
        ]

    def test_an_agreed_price_and_a_change_of_tariff(self):
        facts = contract(
            JAN_25,
            changes={date(2025, 12, 1): {"tariff_id": 2, "tariff_version_id": 2}},
            agreed_prices=(AgreedPriceFacts("AP", "", Decimal(5), JAN_25, date(2025, 1, 31)),),
        )
        books = [book((AP, "10")), book((AP, "20"), pk=2)]
        result = bill(facts, DEC_25, installed(JAN_25, {DEC_25: 1000}), books=books)
        assert nets(result, "AP") == ["8.50", "67.00", "32.00"]

    def test_water_is_charged_per_cubic_metre_and_is_no_heat(self):
        books = [book((AP, "10"), (Component("HW", "Netzwasser", "EUR/m3"), "15"))]
        meters = installed(JAN_25, {DEC_25: 1000}), installed(JAN_25, {DEC_25: "2.4"}, unit="m³")
        result = bill(contract(JAN_25), DEC_25, *meters, books=books)
        assert (nets(result, "HW"), result.kwh) == (["36.00"], 1000)

    def test_an_unread_water_meter_blocks_nothing_where_water_is_free(self):
        meters = installed(JAN_25, {DEC_25: 1000}), installed(JAN_25, unit="m³")
        assert bill(contract(JAN_25), DEC_25, *meters).kwh == 1000

    def test_a_credit_keeps_its_own_vat_and_a_positive_price(self):
        relief = Charge("Entlastung", Decimal(800), "kWh", Decimal("-0.0324"), Decimal(0))
        result = bill(contract(JAN_25), DEC_25, installed(JAN_25, {DEC_25: 0}), charges=(relief,))
        line = result.lines[-1]
        assert (line.quantity, line.price, line.net) == (-800, Decimal("0.0324"), Decimal("-25.92"))
        assert [part.vat for part in totals.vat_sums(result.lines)] == [0, 228]


class TestMinimumTake:
    books = (book((replace(AP, minimum_kwh=Decimal(8000)), "10")),)

    @pytest.mark.parametrize(
        ("used", "expected"), [(6500, ["650.00", "150.00"]), (8000, ["800.00"])]
    )
    def test_the_shortfall_is_a_line_of_its_own(self, used, expected):
        result = bill(contract(JAN_25), DEC_25, installed(JAN_25, {DEC_25: used}), books=self.books)
        assert (nets(result, "AP"), result.kwh) == (expected, used)

    def test_part_of_a_year_owes_its_seasonal_share(self):
        start = date(2025, 10, 1)
        result = bill(contract(start), DEC_25, installed(start, {DEC_25: 2000}), books=self.books)
        assert quantities(result, "AP") == [2000, 880]  # 360 per mille of 8,000 are 2,880

    def test_half_yearly_bills_settle_it_once_for_the_whole_year(self):
        june = date(2025, 6, 30)
        facts, meter = contract(JAN_25, months=6), installed(JAN_25, {june: 1000, DEC_25: 7000})
        assert quantities(bill(facts, june, meter, books=self.books), "AP") == [1000]
        assert quantities(bill(facts, DEC_25, meter, books=self.books), "AP") == [6000, 1000]


class TestRegisters:
    def test_a_bill_starts_where_the_last_one_ended_whatever_was_read_since(self):
        meter = installed(JAN_24, {DEC_24: 10_000})
        first = bill(contract(), DEC_24, meter)
        corrected = installed(JAN_24, {DEC_24: 9000, DEC_25: 19_000}, id=meter.id)
        frozen = neighbours.frozen_registers([invoiced(first, Period.year(2024))])
        assert bill(contract(), DEC_25, corrected, frozen=frozen).kwh == 9000

    def test_a_bill_ends_where_the_next_one_began_and_says_so(self):
        meter = installed(JAN_24, {DEC_24: 10_000, DEC_25: 19_000})
        later = bill(contract(), DEC_25, meter)
        corrected = installed(JAN_24, {DEC_24: 9000, DEC_25: 19_000}, id=meter.id)
        frozen = neighbours.frozen_registers([invoiced(later, Period.year(2025))])
        earlier = bill(contract(), DEC_24, corrected, frozen=frozen)
        assert earlier.kwh == 10_000
        assert "10.000 statt 9.000 kWh" in earlier.warnings[0]
        assert not bill(contract(), DEC_24, meter, frozen=frozen).warnings

    def test_a_real_reading_below_the_estimate_is_a_credit(self):
        estimate = Point(DEC_24, Decimal(10_000), kind="estimated", note="Nach dem Vorjahr.")
        meter, end = installed(JAN_24, {DEC_24: estimate}), date(2025, 1, 31)
        first = bill(contract(), DEC_24, meter)
        assert "geschätzt" in first.estimates[0] and "Nach dem Vorjahr." in first.estimates[0]
        read = installed(JAN_24, {DEC_24: estimate, end: 9400}, id=meter.id)
        frozen = neighbours.frozen_registers([invoiced(first, Period.year(2024))])
        final = bill(contract(end=end), end, read, frozen=frozen)
        assert nets(final, "AP") == ["-60.00"]
        assert "gutgeschrieben" in final.notes[0]

    def test_an_early_reading_closes_only_where_the_network_accepts_it(self):
        meter = installed(JAN_25, {date(2025, 12, 29): 7000})
        assert bill(contract(JAN_25), DEC_25, meter, early_reading_days=3).kwh == 7000
        with pytest.raises(Blocked, match="fehlt ein Zählerstand"):
            bill(contract(JAN_25), DEC_25, meter, early_reading_days=1)

    def test_a_blocked_bill_names_every_cause(self):
        books = [book((GP, "120"), (AP, {date(2025, 7, 1): "10"}))]
        with pytest.raises(Blocked) as blocked:
            bill(
                contract(JAN_25),
                DEC_25,
                installed(JAN_25),
                books=books,
                vat=VatRates(*[Rates("USt", ())] * 3),
            )
        price, vat, reading = (cause.message for cause in blocked.value.causes)
        assert "Arbeitspreis" in price and "USt" in vat and "31.12.2025" in reading


class TestSchedule:
    def test_a_year_holds_the_periods_that_end_in_it(self):
        facts = contract(date(2024, 8, 15), date(2025, 11, 10), months=6, start_month=4)
        assert [(str(p.days), p.is_final) for p in schedule.ending_in(facts, 2025)] == [
            ("01.10.2024 bis 31.03.2025", False),
            ("01.04.2025 bis 30.09.2025", False),
            ("01.10.2025 bis 10.11.2025", True),
        ]

    def test_a_final_bill_is_due_on_the_last_day_and_others_the_day_after(self):
        [running], [ended] = (schedule.ending_in(contract(end=e), 2025) for e in (None, DEC_25))
        assert not schedule.is_over(running, DEC_25)
        assert schedule.is_over(running, date(2026, 1, 1))
        assert schedule.is_over(ended, DEC_25)

    def test_takeover_and_invoices_leave_the_rest(self):
        facts = contract(takeover=TakeoverFacts(billed_until=date(2025, 3, 31)))
        summer = Period(date(2025, 6, 1), date(2025, 8, 31))
        rest = schedule.unbilled(facts, facts.billing_periods(DEC_25), [summer])
        assert [str(period.days) for period in rest] == [
            "01.04.2025 bis 31.05.2025",
            "01.09.2025 bis 31.12.2025",
        ]

    @pytest.mark.parametrize(
        ("year", "today", "expected"),
        [
            (2025, date(2026, 6, 1), None),
            (2024, date(2026, 1, 1), "vor dem letzten Ablesezeitraum"),
            (2024, date(2026, 1, 2), "mehr als zwei Jahre"),
        ],
    )
    def test_a_correction_is_warned_of_beyond_section_21(self, year, today, expected):
        warnings = schedule.correction_warnings(contract(), Period.year(year), today)
        assert [expected in text for text in warnings] == ([True] if expected else [])


@pytest.mark.parametrize(
    ("day", "delivery", "payment", "state", "expected"),
    [
        (date(2026, 1, 12), 3, 14, "BE", date(2026, 1, 29)),
        (date(2026, 3, 17), 3, 14, "BE", date(2026, 4, 7)),  # Good Friday to Easter Monday
        (date(2025, 12, 20), 3, 14, "BW", date(2026, 1, 7)),  # Epiphany
        (date(2025, 12, 20), 3, 14, "BE", date(2026, 1, 6)),
        (date(2026, 1, 12), 2, 7, "BE", date(2026, 1, 28)),  # never under two weeks
    ],
)
def test_due_date(day, delivery, payment, state, expected):
    due = totals.due_date(day, delivery_days=delivery, payment_days=payment, federal_state=state)
    assert due == expected


@pytest.mark.parametrize(
    ("gross", "first", "held"),
    [
        ("1500.00", JAN_24, False),
        ("1500.01", JAN_24, True),
        ("499.99", JAN_24, True),
        ("3000.00", date(2024, 7, 1), False),
    ],
)
def test_a_bill_is_held_against_a_period_of_like_length(gross, first, held):
    last = Invoiced(1, "R-1", Period(first, DEC_24), 0, Decimal(1000))
    assert bool(neighbours.hold_reason(Decimal(gross), Period.year(2025), last, 50)) is held


def test_part_of_a_year_is_scaled_up_by_season_for_the_instalment():
    start = date(2025, 10, 1)
    facts, meter = contract(start), installed(start, {DEC_25: 3600})
    days, [period] = Period(start, DEC_25), facts.billing_periods(DEC_25)
    use = outlook.yearly_use(facts, [Invoiced(1, "R-1", days, 3600, Decimal(0))], DEFAULT)
    assert use == {Medium.HEAT: 10_000}
    books = {1: book((GP, "120"), (AP, {LONG_AGO: "10", date(2026, 1, 1): "12"}))}
    sources = {"books": books, "metering": metering(meter), "vat": VAT}
    assert cost_of_year(facts, use, date(2026, 2, 1), **sources).gross == Decimal("2856.00")
    billed = outlook.billed_cost_of_year(bill(facts, DEC_25, meter).lines, period, days, DEFAULT)
    assert billed == Decimal("2618.02")  # (1,000 + 302.47 × 365/92) × 1.19
