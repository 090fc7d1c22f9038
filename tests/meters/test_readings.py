from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext

from core.errors import Refused
from core.models import AuditEntry
from core.periods import Period
from core.rights import Role
from meters.consumption import Unmeasured, measure
from meters.ledger import Falling, Overtaking
from meters.loading import load_meters
from meters.models import Reading
from meters.outcomes import Taken
from meters.readings import operations
from meters.readings.intake import Entry, take_readings
from tests.core.factories import make_user
from tests.meters.factories import make_installation, make_reading
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db
TODAY = date(2026, 6, 1)
Y24, Y25 = Period.year(2024), Period.year(2025)


def record(installation, day, value, **options):
    return operations.record_reading(
        installation, day=day, value=Decimal(value), actor=None, today=TODAY, **options
    )


def take(*rows, actor=None):
    entries = [Entry(number, day, Decimal(value)) for number, day, value in rows]
    return take_readings(entries, actor=actor, today=TODAY)


def used(installation, period, **options):
    pk = installation.supply_point_id
    return measure(load_meters([pk], period)[pk], period, **options).total


def test_a_falling_reading_is_refused_unless_it_is_an_overflow():
    meter = make_installation(opening_value=90_000, number="17")
    record(meter, Y24.last, 97_000)
    with pytest.raises(
        Falling, match=r"4\.000 kWh des Zählers 17 .* \(97\.000 kWh am 31\.12\.2024"
    ):
        record(meter, Y25.last, 4000)
    record(meter, Y25.last, 4000, overflow=True)
    assert used(meter, Y25) == 7000

    # Readings that turn up later find their side of the overflow by themselves.
    assert record(meter, date(2025, 2, 28), 99_200).carry == 0
    assert record(meter, date(2025, 10, 31), 2000).carry == 100_000
    assert record(meter, date(2026, 3, 31), 7000).carry == 100_000


def test_a_reading_above_a_later_one_is_refused():
    meter = make_installation()
    record(meter, Y25.last, 5000)
    with pytest.raises(Overtaking, match=r"5\.000 kWh am 31\.12\.2025"):
        record(meter, Y24.last, 5001)


def test_a_real_reading_may_lie_below_an_estimate_and_replaces_one_of_its_day():
    meter = make_installation(number="1")
    make_reading(meter, Y24.last, 10_000, "estimated")
    assert take(("1", date(2025, 1, 31), 9360), ("1", Y24.last, 8100)) == [
        Taken.CREATED,
        Taken.REPLACED,
    ]
    assert used(meter, Y24) == 8100


def test_each_row_of_a_batch_gets_its_own_outcome():
    make_installation(number="0042")
    rows = [("42", Y25.last, 9000), ("0042", Y24.last, 4000), ("0042", Y24.last, 4000)]
    assert take(*rows) == [Taken.CREATED, Taken.CREATED, Taken.UNCHANGED]
    assert take(*rows) == [Taken.UNCHANGED] * 3
    refusals = take(
        ("43", Y24.last, 1),
        ("42", Y24.last, 4001),
        ("42", date(2023, 1, 1), 0),
        ("42", date(2026, 6, 2), 9999),
        ("42", date(2026, 1, 2), -1),
        ("42", date(2026, 1, 2), "1e12"),
    )
    causes = ["gibt es nicht", "anderen Stand", "nicht eingebaut", "Zukunft", "negativ", "Stellen"]
    assert all(cause in r.message for cause, r in zip(causes, refusals, strict=True))
    assert Reading.objects.count() == 2


def test_a_number_without_its_zeros_is_refused_where_two_meters_fit():
    make_installation(number="007")
    make_installation(number="07")
    exact, loose = take(("07", Y24.last, 1), ("7", Y24.last, 1))
    assert exact is Taken.CREATED and "007 oder 07" in loose.message


def test_another_suppliers_meter_is_unknown():
    make_installation(number="1")
    stranger = make_user(role=Role.CLERK, suppliers=[make_supplier()])
    assert isinstance(take(("1", Y24.last, 5), actor=stranger)[0], Refused)


def test_a_doubtful_reading_is_not_billed_until_it_is_accepted():
    meter = make_installation()
    record(meter, Y24.last, 10_000)
    odd = record(meter, Y25.last, 60_000)
    follower = record(meter, date(2026, 1, 5), 60_900)
    assert (odd.state, follower.state) == ("doubtful", "doubtful")
    with pytest.raises(Unmeasured, match="wartet auf Prüfung"):
        used(meter, Y25)
    assert operations.accept_reading(odd, actor=None) == 1
    assert used(meter, Y25) == 50_000
    with pytest.raises(operations.AlreadyDecided):
        operations.reject_reading(odd, actor=None)


def test_a_rejected_reading_stays_out_and_frees_its_day():
    meter = make_installation(number="1")
    record(meter, Y24.last, 10_000)
    operations.reject_reading(record(meter, Y25.last, 210_000), actor=None)
    assert take(("1", Y25.last, 210_000), ("1", Y25.last, 21_000)) == [
        Taken.UNCHANGED,
        Taken.CREATED,
    ]


def test_corrections_are_checked_and_audited():
    meter = make_installation()
    first, _ = record(meter, Y24.last, 4000), record(meter, Y25.last, 9000)
    fixed = {"day": Y24.last, "reason": "Zahlendreher", "actor": None, "today": TODAY}
    with pytest.raises(Overtaking):
        operations.correct_reading(first, value=Decimal(9500), **fixed)
    operations.correct_reading(first, value=Decimal(4400), **fixed)
    assert used(meter, Y25) == 4600
    assert AuditEntry.objects.first().text == (
        "Stand 4.400 kWh vom 31.12.2024 korrigiert, vorher 4.000 kWh vom 31.12.2024. "
        "Grund: Zahlendreher"
    )
    operations.delete_reading(first, reason="Falscher Zähler", actor=None)
    assert used(meter, Y25) == 4500


def test_the_database_keeps_one_valid_reading_a_day():
    meter = make_installation()
    make_reading(meter, Y24.last, 1)
    with pytest.raises(IntegrityError):
        make_reading(meter, Y24.last, 2)


def test_queries_do_not_grow_with_the_rows():
    meters = [make_installation() for _ in range(12)]

    def count(some):
        with CaptureQueriesContext(connection) as queries:
            take(*[(m.meter.number, Y24.last, 5000) for m in some])
            load_meters([m.supply_point_id for m in some], Y24, [date(2024, 4, 1)])
        return len(queries)

    assert count(meters[:2]) == count(meters[2:])


def test_the_loader_reads_only_what_the_cuts_need():
    meter = make_installation(installed_on=date(2022, 1, 1))
    start = date(2023, 12, 1)
    Reading.objects.bulk_create(
        Reading(installation=meter, day=start + timedelta(n), value=10 * n) for n in range(450)
    )
    april, pk = date(2024, 4, 1), meter.supply_point_id
    metering = load_meters([pk], Y24, [april])[pk]
    assert len(metering.meters[0].points) == 6  # opening value, three cuts, a neighbour each side
    assert measure(metering, Y24, starts=[april]).between(Period(april, Y24.last)) == 2750
    with pytest.raises(ValueError, match="not loaded"):
        measure(metering, Y24, starts=[date(2024, 5, 1)])
