"""Changes that take effect in the bill on their day."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db import transaction

from contracts.dates import rules
from contracts.dates.rules import Ruling
from contracts.dates.term import months_after
from contracts.documents import letters
from contracts.models import Conditions, Contract, Event
from contracts.operations import guards
from contracts.operations.endings import NoSuchRight, require_renewables_right
from contracts.operations.recording import latest_event, record_event
from contracts.operations.running import check_tariff
from contracts.queries import terms_of
from contracts.queries.finding import conditions_on
from contracts.queries.remedies import warm_return_remedies
from contracts.queries.wording import billing_period_in_words
from contracts.wording.checks import return_temperature_too_high
from core import german
from core.errors import Refused
from core.models import Actor

FIELDS = (
    "tariff_id",
    "tariff_version_id",
    "capacity_kw",
    "hot_water_kw",
    "return_temperature",
    "heated_area",
    "dwellings",
    "flow",
    "building_type",
    "billing_start_month",
    "billing_months",
    "return_factor",
    "capped_since",
    "capped_prices",
)


class NothingChanges(Refused):
    pass


def apply_conditions(
    contract: Contract,
    first_day: date,
    changes: Mapping[str, Any],
    *,
    field: str | None = None,
    correction: bool = False,
) -> dict[str, Any]:
    """Each value holds until a later row changes it anyway. Returns the values it replaced.

    The caller holds the lock. A correction may reach into days that the previous system billed.
    """
    guards.check_figures(changes)
    rows = list(contract.conditions.all())
    row = next(row for row in reversed(rows) if row.valid_from <= first_day)
    later = rows[rows.index(row) + 1 :]
    if changes.get("tariff_id", row.tariff_id) != row.tariff_id:
        changes = {"capped_since": None, "capped_prices": "", **changes}  # of the old tariff
    previous = {name: getattr(row, name) for name in changes if getattr(row, name) != changes[name]}
    if not previous:
        return {}
    require_open = guards.require_uninvoiced if correction else guards.require_unbilled
    require_open(contract, first_day, field=field)
    if row.valid_from < first_day:
        kept = {name: getattr(row, name) for name in FIELDS}
        row = Conditions(contract=contract, valid_from=first_day, **kept)
    carried, old_tariff = dict(previous), row.tariff_id
    for target in (row, *later):
        carried = {name: old for name, old in carried.items() if getattr(target, name) == old}
        if target.tariff_id != old_tariff:
            carried.pop("tariff_version_id", None)  # a version belongs to its tariff
        elif "tariff_id" in carried:
            carried["tariff_version_id"] = target.tariff_version_id
        for name in carried:
            setattr(target, name, changes[name])
        if carried:
            _check_tariff_of(target)
            target.save()
    _drop_repeats(contract)
    return previous


def _check_tariff_of(row: Conditions) -> None:
    check_tariff(row.tariff, row.contract.supply_point.network_id)
    if row.tariff_version.tariff_id != row.tariff_id:
        raise Refused("Diese Version gehört zu einem anderen Tarif.", field="tariff_version")


def _drop_repeats(contract: Contract) -> None:
    rows = list(contract.conditions.all())
    for before, row in pairwise(rows):
        if all(getattr(row, name) == getattr(before, name) for name in FIELDS):
            row.delete()


@transaction.atomic
def change_capacity(
    contract: Contract,
    *,
    capacity_kw: Decimal,
    received_on: date,
    today: date,
    actor: Actor,
    wanted_start: date | None = None,
    note: str = "",
    hot_water_kw: Decimal | None = None,
) -> Event:
    """The customer's right to a cut (§ 3). `note` holds the proof for one beyond half.

    Without `hot_water_kw`, that capacity stays as it is.
    """
    guards.lock(contract, *guards.RUNNING)
    guards.require_past(received_on, today, field="received_on")
    guards.require_during(contract, received_on, field="received_on")
    ruling = capacity_takes_effect(
        contract, capacity_kw, received_on, wanted_start, note, hot_water_kw
    )
    changes = {"capacity_kw": capacity_kw}
    if hot_water_kw is not None and conditions_on(contract, ruling.day).hot_water_kw is not None:
        changes["hot_water_kw"] = hot_water_kw
    previous = apply_conditions(contract, ruling.day, changes, field="wanted_start")
    change = " ".join(
        f"Die Leistung {purpose}sinkt von {german.number(previous[name])} kW auf "
        f"{german.number(changes[name])} kW."
        for name, purpose in (("capacity_kw", ""), ("hot_water_kw", "für Warmwasser "))
        if name in previous
    )
    return announced(
        contract, Event.Kind.CAPACITY, received_on, change, ruling, previous, note, today, actor
    )


def capacity_takes_effect(
    contract: Contract,
    capacity_kw: Decimal,
    received_on: date,
    wanted_start: date | None = None,
    note: str = "",
    hot_water_kw: Decimal | None = None,
) -> Ruling:
    """The first day with the lower capacity. Changes nothing.

    The half that needs no proof is that of heating and hot water together.
    """
    ruling = rules.capacity_change(received_on)
    now = conditions_on(contract, max(ruling.day, wanted_start or ruling.day))
    old, old_water = now.capacity_kw, now.hot_water_kw or Decimal(0)
    water = old_water if hot_water_kw is None else hot_water_kw
    if (
        old is None
        or capacity_kw > old
        or water > old_water
        or capacity_kw + water == old + old_water
    ):
        agreed = "keine Leistung" if old is None else f"{german.number(old)} kW"
        agreed += f" und {german.number(old_water)} kW für Warmwasser" if old_water else ""
        raise NoSuchRight(
            f"Vereinbart ist bisher: {agreed}. Hier lässt sich die Leistung nur senken; für eine "
            "Erhöhung braucht es einen Nachtrag.",
            field="hot_water_kw" if water > old_water else "capacity_kw",
        )
    if rules.is_cut_beyond_half(old + old_water, capacity_kw + water):
        require_renewables_right(contract, received_on, note, field="capacity_kw")
        ruling = rules.renewables_cut(received_on).or_later(wanted_start, field="wanted_start")
    else:
        ruling = ruling.or_later(wanted_start, field="wanted_start")
        _require_a_first(ruling.day, "Die neue Leistung gilt ab einem Monatsersten.")
        _require_a_years_distance(contract, ruling.day)
    guards.require_during(contract, ruling.day, field="wanted_start")
    return ruling


def _require_a_first(day: date, message: str) -> None:
    if day.day != 1:
        raise guards.ImpossibleDate(message, field="wanted_start")


def _require_a_years_distance(contract: Contract, day: date) -> None:
    earlier = contract.events.filter(kind=Event.Kind.CAPACITY, revoked_on=None)
    for other in earlier.order_by("-effective_on").values_list("effective_on", flat=True):
        if other and months_after(other, -12) < day < months_after(other, 12):
            raise NoSuchRight(
                f"Die Leistung wurde schon zum {german.day(other)} angepasst. Das geht einmal im "
                f"Jahr (§ 3 Abs. 1 AVBFernwärmeV), also wieder ab dem "
                f"{german.day(months_after(other, 12))}, oder einvernehmlich durch einen Nachtrag.",
                field="wanted_start",
            )


@transaction.atomic
def raise_return_temperature(
    contract: Contract,
    *,
    return_temperature: Decimal,
    first_day: date,
    today: date,
    actor: Actor,
    note: str = "",
) -> Event:
    """The supplier sets the measured maximum by written notice, which goes out today."""
    guards.lock(contract, *guards.RUNNING)
    guards.require_during(contract, first_day, field="first_day")
    if first_day < today:
        raise guards.ImpossibleDate(
            "Die höhere Temperatur gilt frühestens ab der Mitteilung, also ab heute.",
            field="first_day",
        )
    terms, remedies = terms_of(contract, first_day), warm_return_remedies(contract, first_day)
    if not remedies.raises_temperature:
        raise NoSuchRight(
            "Dieser Vertrag sieht nicht vor, dass der Versorger die Rücklauftemperatur anhebt, und "
            "kein Preis hängt von ihr ab."
        )
    old = conditions_on(contract, first_day).return_temperature or terms.return_temperature_limit
    if old is not None and return_temperature <= old:
        raise NothingChanges(
            f"Bisher gelten {german.number(old)} °C. Der neue Wert muss darüber liegen; eine "
            "Senkung halten Sie in einem Nachtrag fest.",
            field="return_temperature",
        )
    previous = apply_conditions(
        contract, first_day, {"return_temperature": return_temperature}, field="first_day"
    )
    degrees = german.number(return_temperature)
    change = f"Dem Preis liegt künftig ein Rücklauf von {degrees} °C zugrunde."
    sentences = [
        f"Das ist der gemessene Höchstwert; er gilt ab dem {german.day(first_day)}.",
        "Laut Vertrag bleibt es bei einem Widerspruch beim bisherigen Wert, und der Durchfluss "
        "wird begrenzt."
        if remedies.limits_flow
        else "Wie er sich auf den Preis auswirkt, steht im Preisblatt.",
        return_temperature_too_high(terms, return_temperature),
    ]
    ruling = Ruling(first_day, " ".join(filter(None, sentences)))
    kind = Event.Kind.RETURN_TEMPERATURE
    return announced(contract, kind, today, change, ruling, previous, note, today, actor)


@transaction.atomic
def object_to_return_temperature(
    contract: Contract, *, day: date, today: date, actor: Actor, note: str = ""
) -> Event:
    guards.lock(contract, *guards.RUNNING)
    guards.require_past(day, today, field="day")
    raised = latest_event(contract, Event.Kind.RETURN_TEMPERATURE)
    if raised is None or raised.day > day:
        raise guards.ImpossibleStep("Bis zu diesem Tag wurde keine Rücklauftemperatur angehoben.")
    restore_conditions(raised)
    raised.revoked_on = today
    raised.save()
    explanation = "Der Kunde hat widersprochen. Es bleibt bei der bisherigen Rücklauftemperatur."
    if warm_return_remedies(contract, day).limits_flow:
        explanation += " Laut Vertrag ist stattdessen der Durchfluss zu begrenzen."
    return record_event(contract, Event.Kind.OBJECTION, day, explanation, actor=actor, note=note)


@transaction.atomic
def set_return_factor(
    contract: Contract,
    *,
    factor: Decimal,
    first_day: date,
    today: date,
    actor: Actor,
    note: str = "",
) -> Event:
    """Multiplies the energy price from `first_day` and tells the customer. 1 ends the factor."""
    guards.lock(contract, *guards.RUNNING)
    guards.require_during(contract, first_day, field="first_day")
    if not warm_return_remedies(contract, first_day).corrects_energy_price:
        raise NoSuchRight("Dieser Vertrag kennt keinen Korrekturfaktor.")
    if not 1 <= factor <= 2:
        raise Refused("Der Faktor muss zwischen 1 und 2 liegen.", field="factor")
    if factor > (conditions_on(contract, first_day).return_factor or 1):
        if first_day < today:
            raise guards.ImpossibleDate(
                "Ein höherer Faktor gilt frühestens ab der Mitteilung, also ab heute.",
                field="first_day",
            )
        if not note.strip():
            raise Refused("Der Kunde muss Messwerte und Berechnung erfahren.", field="note")
    changes = {"return_factor": None if factor == 1 else factor}
    if not (previous := apply_conditions(contract, first_day, changes, field="first_day")):
        raise NothingChanges("Dieser Faktor gilt schon.", field="factor")
    change, reason = "Der Korrekturfaktor auf den Arbeitspreis entfällt.", note
    if factor != 1:
        change = f"Der Arbeitspreis wird mit {german.number(factor)} multipliziert."
        reason = f"Der Rücklauf ist wärmer, als der Vertrag zulässt. {note}"
    ruling, kind = Ruling(first_day, reason.strip()), Event.Kind.RETURN_FACTOR
    return announced(contract, kind, today, change, ruling, previous, "", today, actor)


def restore_conditions(event: Event) -> None:
    assert event.effective_on
    values = {
        name: Conditions._meta.get_field(name).to_python(text)  # type: ignore[union-attr]
        for name, text in event.previous.items()
        if name in FIELDS
    }
    apply_conditions(event.contract, event.effective_on, values)


@transaction.atomic
def change_billing_period(
    contract: Contract,
    *,
    start_month: int,
    months: int,
    today: date,
    actor: Actor,
    wanted_start: date | None = None,
) -> Event:
    """Announced by today's letter. The running period ends the day before."""
    guards.lock(contract, *guards.RUNNING)
    ruling = rules.billing_change(today, terms_of(contract, today).billing_change_months)
    ruling = ruling.or_later(wanted_start, field="wanted_start")
    _require_a_first(ruling.day, "Ein Abrechnungszeitraum beginnt an einem Monatsersten.")
    guards.require_during(contract, ruling.day, field="wanted_start")
    changes = {"billing_start_month": start_month, "billing_months": months}
    if not (previous := apply_conditions(contract, ruling.day, changes, field="wanted_start")):
        raise NothingChanges("Das ist der bisherige Abrechnungszeitraum.")
    change = f"Abrechnungszeitraum ist künftig {billing_period_in_words(start_month, months)}."
    kind = Event.Kind.BILLING_PERIOD
    return announced(contract, kind, today, change, ruling, previous, "", today, actor)


def announced(
    contract: Contract,
    kind: Event.Kind,
    day: date,
    change: str,
    ruling: Ruling,
    previous: Mapping[str, Any],
    note: str,
    today: date,
    actor: Actor,
) -> Event:
    """Records a change of conditions and writes to the customer about it."""
    outcome = Ruling(ruling.day, f"{change} {ruling.explanation}")
    event = record_event(contract, kind, day, outcome, actor=actor, note=note, previous=previous)
    letters.announce_change(event, change, ruling.explanation, today)
    return event
