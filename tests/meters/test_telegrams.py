from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from meters import units
from meters.telegrams import files
from meters.telegrams.values import Conditions, Passed, Telegram, Unreadable, closed_day
from tests.meters.samples import ELVACO, JSON_LINES, XML, readout, record, telegram


def read(text, encoding="utf-8"):
    return list(files.read(BytesIO(text.encode(encoding))))


def stood(measured):
    return closed_day(measured.at), units.convert(measured.value, measured.unit, "kWh")


@pytest.mark.parametrize(
    "fields",
    [
        {"total_energy_consumption_kwh": 812.5, "total_energy_consumption_tariff1_kwh": 3},
        {"total_kwh": 812.5, "current_kwh": 12.5, "previous_kwh": 800},
        {"heat_kwh": 812.5, "target_kwh": 700},
        {"total_cooling_energy_kwh": 9, "total_heat_energy_kwh": 812.5},
        {"total_heating_kwh": 812.5, "media": "heat/cooling load"},
        {"total_energy_gj": 2.925, "media": "radio converter (meter side)"},
    ],
)
def test_wmbusmeters_names_the_register_in_many_ways(fields):
    assert stood(read(telegram(**fields))[0].register) == (date(2025, 3, 10), Decimal("812.5"))


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"media": "heat cost allocation", "current_consumption_hca": 5}, "Heizkostenverteiler"),
        ({"media": "cooling load volume at outlet", "total_kwh": 5}, "Kältezähler"),
        ({"media": "electricity", "total_energy_consumption_kwh": 5}, "Stromzähler"),
        ({"total_kwh": None}, "keinen Wärmezählerstand"),
        ({"total_kwh": -2147483648}, "keinen gültigen Stand"),
    ],
)
def test_what_is_no_heat_reading_is_skipped_with_a_reason(fields, reason):
    (passed,) = read(telegram(**fields))
    assert reason in passed.reason and not passed.damaged


@pytest.mark.parametrize(
    ("at", "clock", "day"),
    [
        ("2024-12-31T23:00:00Z", None, date(2024, 12, 31)),
        ("2024-12-31T23:30:00Z", None, date(2025, 1, 1)),
        ("2025-06-30T22:00:00Z", None, date(2025, 6, 30)),
        ("2025-06-30T23:00:00Z", None, date(2025, 7, 1)),
        ("2024-12-31T23:20:00Z", "2025-01-01 00:00", date(2024, 12, 31)),
        ("2025-03-10T11:00:00Z", "2021-01-01 00:00", date(2025, 3, 10)),
        ("1111-11-11T11:11:11Z", "2025-02-03 10:15", date(2025, 2, 3)),
    ],
)
def test_local_midnight_closes_the_day_before(at, clock, day):
    (found,) = read(telegram(at=at, total_kwh=1, meter_datetime=clock))
    assert closed_day(found.register.at) == day


@pytest.mark.parametrize("named", ["2024-12-31", "2025-01-01"])
def test_a_due_date_is_the_turn_of_the_year_by_either_name(named):
    (found,) = read(telegram(total_kwh=9, target_kwh=7, target_date=named))
    assert stood(*found.dues) == (date(2024, 12, 31), 7)


def test_libmbus_takes_the_present_energy_without_tariff():
    (found,) = read(XML, "latin-1")
    assert (found.number, stood(found.register)) == ("07001234", (date(2025, 3, 10), 5120))
    assert (found.register.raw_value, found.register.raw_unit) == ("512", "10 kWh")
    assert found.conditions == Conditions(Decimal("123.45"), Decimal("4.7"), None, Decimal("44.5"))
    assert stood(*found.dues) == (date(2024, 12, 31), 4000)


@pytest.mark.parametrize(
    ("unit", "value", "more"),
    [
        ("Energy (0.1 MWh)", "25", ""),
        ("Energy (100 Wh)", "25000", ""),
        ("Energy (1e7 J)", "900", ""),
        ("Energy (MJ)", "9000", ""),
        ("Energy (mWh)", "2500000000", ""),
        ("Wh", "2500000.000000", "<Quantity>Energy</Quantity>"),
    ],
)
def test_libmbus_puts_the_scale_into_the_unit(unit, value, more):
    register = read(readout(record(unit, value, more=more)))[0].register
    assert units.convert(register.value, register.unit, "kWh") == 2500


def test_readouts_in_a_row_are_read_one_by_one():
    first, broken, last = read(XML + XML[:300] + "\n" + XML)
    assert first.register == last.register and broken.damaged


def test_xml_with_entities_is_refused():
    with pytest.raises(Unreadable, match="Entitäten"):
        read(XML.replace("<MBusData>", '<!DOCTYPE MBusData [<!ENTITY n "512">]><MBusData>'))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
def test_elvaco_goes_by_the_header_above_each_row(encoding):
    evening, midnight, water = read(ELVACO, encoding)
    assert stood(evening.register) == (date(2025, 3, 10), 5120)
    assert stood(midnight.register) == (date(2025, 3, 10), 5123)
    assert evening.conditions.return_temperature == Decimal("44.5")
    assert (water.line, water.damaged) == (5, False)


def test_a_cut_off_elvaco_row_is_not_read_as_a_smaller_number():
    assert read(ELVACO[: ELVACO.index("5120000") + 4])[0].damaged


def test_an_endless_line_is_refused():
    with pytest.raises(Unreadable, match="länger als"):
        read(JSON_LINES + "x" * 200_000)


_NOISE = st.one_of(
    st.binary(max_size=6),
    st.sampled_from(
        [
            b"e999999999",
            b"9" * 60,
            b"NaN",
            b"-",
            b'"',
            b"[" * 2000,
            b"\\ud800",
            b"&#0;",
            b"\n#",
            b";",
        ]
    ),
)


@pytest.mark.parametrize("sound", [JSON_LINES * 2, XML, ELVACO], ids=["json", "xml", "elvaco"])
@settings(max_examples=250)
@given(
    st.lists(st.tuples(st.integers(0, 1999), st.integers(0, 12), _NOISE), min_size=1, max_size=4)
)
def test_damage_gives_only_clean_refusals(sound, damage):
    data = sound.encode()
    for place, cut, noise in damage:
        place %= len(data) + 1
        data = data[:place] + noise + data[place + cut :]
    try:
        items = list(files.read(BytesIO(data)))
    except Unreadable as refusal:
        items = [Passed(0, refusal.message)]
    for item in items:
        if isinstance(item, Telegram):
            assert 0 <= units.amount(item.register.value, item.register.unit) < 10**12
            assert len(item.register.raw_value) <= 64 and len(item.register.raw_unit) <= 40
            assert item.register.at is None or closed_day(item.register.at).year >= 2000
        else:
            assert item.reason.isprintable() and item.reason.endswith(".")


YEAR_END, MONTH_END = (date(2024, 12, 31), 700), (date(2025, 2, 28), 800)


@pytest.mark.parametrize(
    ("fields", "dues"),
    [
        (
            {
                "last_year_date": "2024-12-31",
                "last_year_energy_consumption_kwh": 700,
                "last_month_date": "2025-02-28",
                "last_month_energy_consumption_kwh": 800,
            },
            [YEAR_END, MONTH_END],
        ),
        (
            {
                "target_date": "2025-02-28",
                "target_kwh": 800,
                "target_year_date": "2024-12-31",
                "target_year_kwh": 700,
            },
            [YEAR_END, MONTH_END],
        ),
        (
            {
                "key_datetime": "2024-12-31 23:59",
                "key_datetime_kwh": 700,
                "prev_month_datetime": "2025-02-28 23:59",
                "prev_1_month_kwh": 800,
                "prev_2_month_kwh": 750,
            },
            [YEAR_END, MONTH_END],
        ),
        ({"key_date": "2024-12-31 23:59", "key_date_kwh": 700}, [YEAR_END]),
        ({"last_year_date": "2024-12-31", "last_year_kwh": 700}, [YEAR_END]),
        ({"last_year_date": "2127-15-31", "last_year_kwh": 0}, []),
        (
            {
                "set_date_1_date": "2024-12-31",
                "consumption_at_set_date_1_kwh": 700,
                "set_date_3_date": "2024-10-31",
                "consumption_at_set_date_3_kwh": 800,
            },
            [YEAR_END],
        ),
        (
            {
                "prev_1_month_date": "2025-03-01",
                "prev_1_month_kwh": 800,
                "prev_2_month_date": "2025-02-01",
                "prev_2_month_kwh": -2147483648,
            },
            [MONTH_END],
        ),
    ],
)
def test_each_driver_names_its_stored_values_in_its_own_way(fields, dues):
    [found] = read(telegram(total_kwh=812, **fields))
    assert [stood(due) for due in found.dues] == dues


def test_every_dated_storage_of_an_m_bus_meter_is_read():
    stored = [(17, "2025-02-28", 800), (2, "2024-12-31", 700)]
    xml = readout(
        record("Energy (kWh)", 812),
        record("Energy (kWh)", 1, storage=3),
        *(record("Energy (kWh)", kwh, storage=n) for n, _, kwh in stored),
        *(record("Time Point (date)", day, storage=n) for n, day, _ in stored),
    )
    report = (
        "device-identification;created;energy,kWh,inst-value,0,0,0;"
        "energy,kWh,inst-value,0,0,2;date,,inst-value,0,0,2\n"
        "70001234;2025-03-10 12:00:00;812;700;2024-12-31\n"
    )
    assert [stood(due) for due in read(xml)[0].dues] == [YEAR_END, MONTH_END]
    assert [stood(due) for due in read(report)[0].dues] == [YEAR_END]


def test_elvacos_headers_need_no_hash():
    assert read(ELVACO.replace("#", "")) == read(ELVACO)
    assert files.format_of(BytesIO(b"device-identification;created;Stand\n")) is None


def with_status(byte, *records):
    xml = readout(record("Energy (kWh)", 812), *records)
    return xml.replace("</Medium>", f"</Medium><Status>{byte}</Status>")


@pytest.mark.parametrize(
    ("text", "report"),
    [
        (telegram(total_kwh=1, status="OK", device_error_date="2127-15-31"), ""),
        (telegram(total_kwh=1, status="BUSY", meter_datetime_at_error="2000-01-01 00:00"), ""),
        (telegram(total_kwh=1, status="DRY ERROR", error_flags="DRY"), "DRY ERROR"),
        (telegram(total_kwh=1, device_error_date="2025-02-03"), "ERROR_SINCE_2025-02-03"),
        (telegram(total_kwh=1, time_without_measurement_h=0.5), ""),
        (telegram(total_kwh=1, time_without_measurement_h=700), "TIME_WITHOUT_MEASUREMENT"),
        (with_status("00", record("Error flags", 0)), ""),
        (with_status("0C"), "POWER_LOW PERMANENT_ERROR"),
        (with_status("10", record("Error flags", 18)), "TEMPORARY_ERROR ERROR_FLAGS_12"),
        (
            "#device-identification;created;energy,Wh,inst-value,0,0,0;"
            "error-flags-dev-spec,,inst-value,0,0,0\n70001234;2025-03-10 12:00:00;812;256\n",
            "ERROR_FLAGS_100",
        ),
    ],
)
def test_a_devices_error_is_read_from_every_format(text, report):
    assert read(text)[0].status == report
