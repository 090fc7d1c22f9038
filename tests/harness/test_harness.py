import time
from datetime import date

import pytest
import time_machine
from django.core.cache import cache
from django.utils import timezone

from core import pdf
from tests.customers.factories import make_customer
from tests.harness import clock, database
from tests.harness.pdfs import real_pdfs
from tests.processes import Installation

TODAY = "from django.utils import timezone; print(timezone.localdate())"


def test_the_clock_runs_from_its_start_and_can_be_moved():
    with time_machine.travel(date(2031, 5, 1)):
        assert date.today() == date(2031, 5, 1)
    assert 0 < time.time() - clock.START.timestamp() < 12 * 3600
    assert timezone.localdate() == date(2026, 12, 21)


def test_an_installation_has_the_clock_of_its_test(tmp_path):
    with time_machine.travel("2031-05-01 10:00+00:00"):
        assert Installation(tmp_path).python(TODAY) == "2031-05-01"


@pytest.mark.parametrize("read", [pdf.text, pdf.page_count])
def test_reading_a_placeholder_fails_and_says_what_to_do(read):
    placeholder = pdf.render("<p>Brief</p>")
    for content in (placeholder, pdf.merge([placeholder, placeholder])):
        with pytest.raises(pytest.fail.Exception, match=r"mark\.real_pdfs"):
            read(content)


def test_a_part_of_a_test_can_have_real_pdfs():
    with real_pdfs():
        content = pdf.render("<p>Brief</p>")
    assert "Brief" in pdf.text(content)


@pytest.mark.parametrize("turn", [1, 2])
def test_each_test_starts_with_the_same_numbers_and_an_empty_cache(db, turn):
    assert [make_customer().number for _ in range(2)] == ["K-T1", "K-T2"]
    assert cache.add("left-behind", turn)


def test_a_changed_migration_misses_the_cached_database(tmp_path):
    migration = tmp_path / "app" / "migrations" / "0001_initial.py"
    migration.parent.mkdir(parents=True)
    seen = {database.fingerprint(tmp_path)}
    for text in ("one", "two"):
        migration.write_text(text)
        seen.add(database.fingerprint(tmp_path))
    assert len(seen) == 3


@pytest.mark.django_db
def test_a_test_with_the_database_marker_also_runs_on_postgresql(request):
    assert not request.node.get_closest_marker("one_database")


def test_a_test_whose_fixture_needs_the_database_also_runs_on_postgresql(request, staff):
    assert not request.node.get_closest_marker("one_database")


def test_a_test_without_a_database_runs_once_and_is_quick(request):
    assert {marker.name for marker in request.node.iter_markers()} == {"one_database", "quick"}
