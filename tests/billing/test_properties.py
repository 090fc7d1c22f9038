from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from billing import codec
from billing.calculation import neighbours, totals
from billing.calculation.neighbours import Invoiced
from billing.content import Deduction
from core.periods import DAY
from tests.billing.contents import make_content, make_line
from tests.billing.plain import AP, GP, LONG_AGO, bill, book, contract, quantities
from tests.meters.plain import installed

START, END = date(2024, 1, 1), date(2024, 12, 31)
amounts = st.decimals(-100_000, 100_000, places=2)
lines = st.builds(
    make_line,
    net=amounts,
    quantity=st.decimals(-1000, 1000, places=3),
    vat_rate=st.sampled_from([Decimal(0), Decimal(7), Decimal(19)]),
    label=st.text(max_size=20),
)
contents = st.builds(
    make_content,
    lines=st.lists(lines, min_size=1, max_size=8).map(tuple),
    deductions=st.tuples(st.builds(Deduction, st.just(Decimal(19)), amounts, amounts)),
)


@given(
    changes=st.sets(st.dates(START, END), max_size=8),
    read_days=st.sets(st.dates(START, END - DAY), max_size=5),
    steps=st.lists(st.integers(0, 20_000), min_size=6, max_size=6),
    months=st.sampled_from([1, 3, 6, 12]),
)
def test_any_split_into_bills_and_lines_keeps_the_kwh(changes, read_days, steps, months):
    days = [*sorted(read_days), END]
    readings = {day: Decimal(sum(steps[: i + 1])) * Decimal("0.036") for i, day in enumerate(days)}
    prices = {day: 10 + i for i, day in enumerate([LONG_AGO, *sorted(changes)])}
    facts, meter = contract(months=months), installed(START, readings, unit="GJ")
    done, billed = [], 0
    for period in facts.billing_periods(END):
        frozen = neighbours.frozen_registers(done)
        result = bill(facts, period.days.last, meter, books=[book((AP, prices))], frozen=frozen)
        done.append(Invoiced(1, "", period.days, result.kwh, Decimal(0), result.meters))
        assert sum(quantities(result, "AP")) == result.kwh
        billed += result.kwh
    assert billed == 10 * sum(steps[: len(days)])  # 0.036 GJ are 10 kWh


@given(
    year=st.integers(2025, 2040),
    month=st.integers(1, 12),
    day_count=st.sampled_from(["actual", "365", "30"]),
    price=st.decimals("0.01", 5000, places=2),
    earlier=st.integers(0, 200),
)
def test_twelve_whole_months_cost_the_annual_amount(year, month, day_count, price, earlier):
    start, end = date(year, month, 1) - timedelta(earlier), date(year + 1, month, 1) - DAY
    books = [book((GP, price), day_count=day_count)]
    result = bill(contract(start, start_month=month), end, installed(start, {end: 0}), books=books)
    assert [line.net for line in result.lines] == [10 * price]


@given(contents)
def test_an_invoice_plus_its_cancellation_is_zero(content):
    mirror = totals.cancellation_of(content, number="R-2", day=content.date, reason="Irrtum")
    for figure in ("net", "vat", "gross", "paid", "balance", "kwh"):
        assert getattr(content, figure) + getattr(mirror, figure) == 0
    assert mirror.vat_sums == totals.vat_sums(mirror.lines)


@given(contents)
def test_content_comes_back_from_storage_as_it_was(content):
    [stored] = codec.encode_all([content])
    again = codec.decode(stored.own, stored.shared, codec.VERSION)
    assert again == content
    assert codec.encode_all([again]) == [stored]
