"""A meter test (AVBFernwärmeV § 19) and the correction that follows a failed one (§ 21)."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta
from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.media import Medium
from core.models import Actor
from core.money import rounded
from core.periods import DAY, Period
from meters import providers, queries, usage
from meters.consumption import Metering, measure
from meters.estimates.operations import assess_use
from meters.models import Installation, MeterTest
from meters.readings.intake import check_day


@transaction.atomic
def request_test(
    installation: Installation, *, requested_on: date, note: str = "", actor: Actor, today: date
) -> MeterTest:
    check_day(requested_on, today, field="requested_on")
    Installation.objects.select_for_update().get(pk=installation.pk)
    if installation.tests.filter(result=MeterTest.Result.OPEN).exists():
        raise Refused("Für diesen Zähler läuft schon eine Befundprüfung.")
    audit.record(
        actor, installation.meter, f"Befundprüfung am {german.day(requested_on)} beantragt"
    )
    return installation.tests.create(requested_on=requested_on, note=note)


@transaction.atomic
def record_result(
    test: MeterTest,
    *,
    result: str,
    decided_on: date,
    laboratory: str = "",
    deviation: Decimal | None = None,
    today: date,
) -> MeterTest:
    """`deviation` is in per cent, positive where the meter showed too much."""
    test = MeterTest.objects.select_for_update().get(pk=test.pk)
    if test.correction_id or test.costs_charged:
        raise Refused("Aus dem Ergebnis wurde schon eine Korrektur oder Berechnung abgeleitet.")
    check_day(decided_on, today, field="decided_on")
    if decided_on < test.requested_on:
        raise Refused("Das Ergebnis kann nicht vor dem Antrag liegen.", field="decided_on")
    if deviation is not None and deviation <= -100:
        raise Refused(
            "Lassen Sie die Abweichung bei einem stehenden Zähler leer.", field="deviation"
        )
    test.result, test.decided_on = result, decided_on
    test.laboratory, test.deviation = laboratory, deviation
    test.save()
    return test


def usual_days(test: MeterTest) -> Period:
    """From the start of the last billed reading period to the meter's last real register."""
    row = test.installation
    last_read = row.readings.filter(queries.REAL).order_by("-day").first()
    last = row.removed_on or (last_read.day if last_read else row.first_day)
    found = test.decided_on or test.requested_on
    measured = Period(row.first_day, last)
    billed = [
        b.days.first
        for b in providers.invoices(row.supply_point_id, measured)
        if b.days.last <= found
    ]
    first = max(max(billed, default=row.first_day), row.first_day, _two_years_before(found))
    return Period(min(first, last), last)


@transaction.atomic
def correct_use(
    test: MeterTest,
    *,
    first_day: date,
    last_day: date,
    actual_kwh: Decimal | None = None,
    proven: bool = False,
    actor: Actor,
) -> MeterTest:
    """Assesses the difference between what the meter showed and what was really used.

    `actual_kwh` is for an error whose size the test could not tell.
    """
    test = MeterTest.objects.select_for_update().get(pk=test.pk)
    row = test.installation
    if test.result != MeterTest.Result.FAILED or test.decided_on is None or test.correction_id:
        raise Refused("Korrigiert wird einmal, und nur nach einer nicht bestandenen Prüfung.")
    if row.meter.measures is not Medium.HEAT:
        raise Refused("Berichtigen Sie Wasser und Kälte mit einem Einmalposten im Vertrag.")
    days = _checked_days(test, first_day, last_day, test.decided_on, proven)
    ((metering, profile),) = usage.meterings([row.supply_point_id], days)
    alone = Metering(row.supply_point_id, tuple(m for m in metering.meters if m.id == row.pk))
    shown = measure(alone, days, profile=profile).total
    if actual_kwh is not None:
        how = "ist geschätzt"
    elif test.deviation is not None:
        actual_kwh = rounded(Fraction(shown) * 100 / (100 + Fraction(test.deviation)), 0)
        how = f"folgt aus der Abweichung von {german.number(test.deviation)} %"
    else:
        raise Refused(
            "Ohne bekannte Abweichung muss der Verbrauch geschätzt werden.", field="actual_kwh"
        )
    reason = (
        f"Zähler {row.meter.number} hat die Befundprüfung vom {german.day(test.decided_on)} nicht "
        f"bestanden. Vom {days} zeigte er {german.number(shown)} kWh an; der tatsächliche "
        f"Verbrauch von {german.number(actual_kwh)} kWh {how} (§ 21 AVBFernwärmeV)."
    )
    test.correction = assess_use(
        row.supply_point,
        first_day=first_day,
        last_day=last_day,
        kwh=int(actual_kwh - shown),
        reason=reason,
        actor=actor,
    )
    test.save()
    return test


def invoices_to_correct(test: MeterTest) -> list[providers.Billed]:
    """Live invoices over the corrected days that were issued without the correction."""
    if test.correction is None:
        return []
    billed = providers.invoices(test.correction.supply_point_id, test.correction.days)
    return [invoice for invoice in billed if invoice.issued_at < test.correction.created_at]


def _checked_days(test: MeterTest, first: date, last: date, found: date, proven: bool) -> Period:
    there = test.installation.days
    if last < first:
        raise Refused("Das Ende liegt vor dem Beginn.", field="last_day")
    for field, day in (("first_day", first), ("last_day", last)):
        if day not in there:
            raise Refused("An diesem Tag hat der Zähler hier nicht gemessen.", field=field)
    if first < (limit := _two_years_before(found)):
        raise Refused(
            f"Ansprüche reichen höchstens zwei Jahre zurück, also bis zum {german.day(limit)} "
            "(§ 21 Abs. 2 AVBFernwärmeV).",
            field="first_day",
        )
    if first < (usual := usual_days(test).first) and not proven:
        raise Refused(
            f"Vor den {german.day(usual)} reicht die Korrektur nur, wenn der Fehler nachweislich "
            "schon bestand (§ 21 Abs. 2 AVBFernwärmeV). Bitte bestätigen Sie das.",
            field="proven",
        )
    return Period(first, last)


def _two_years_before(day: date) -> date:
    return day - relativedelta(years=2) + DAY
