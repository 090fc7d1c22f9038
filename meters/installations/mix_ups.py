"""Meters that were entered at the wrong house, and an exchange that never took place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.periods import Period
from meters import providers, queries
from meters.installations import rules
from meters.installations.intake import relink
from meters.models import Installation, Meter, MeterTest, Reading
from networks.models import SupplyPoint


@dataclass(frozen=True, slots=True)
class Relocation:
    """A meter, with those that have replaced it since, on its way to the house where it is."""

    rows: Sequence[Installation]
    """Changed, but not saved."""
    source: SupplyPoint
    target: SupplyPoint
    since: date
    """The first day whose consumption changes at either house."""


def partner_of(installation: Installation, meter: Meter) -> Installation:
    """The other meter's latest installation that shares days with this one."""
    shared = queries.installed_during(installation.days).filter(meter=meter)
    if (partner := shared.order_by("first_day").last()) is None:
        raise Refused(f"Zähler {meter} war in dieser Zeit nirgends eingebaut.", field="meter")
    return partner


@transaction.atomic
def swap_meters(
    first: Installation,
    second: Installation,
    *,
    reason: str,
    today: date,
    actor: Actor,
    with_days: bool = False,
) -> list[providers.Billed]:
    """Moves each meter with its readings to the other's house. Returns the invoices concerned.

    The day of installation stays with the house, unless `with_days`. Swapping again undoes it.
    """
    _lock(first, second)
    moves = plan_swap(first, second, today=today, with_days=with_days)
    for move in moves:
        for row in move.rows:
            row.save()
        text = (
            f"Zähler {german.listed(str(row.meter) for row in move.rows)} war vertauscht und "
            f"gehört zur Abnahmestelle {move.target.number} statt {move.source.number}. "
            f"Grund: {reason}"
        )
        subjects = (move.source, move.target, *(row.meter for row in move.rows))
        audit.record_many(actor, ((subject, text) for subject in subjects))
    relink([move.target.pk for move in moves], actor)
    return _invoices(moves)


def plan_swap(
    first: Installation, second: Installation, *, today: date, with_days: bool
) -> list[Relocation]:
    """Works the swap out without saving it, or refuses it."""
    pair = [_with_successors(first), _with_successors(second)]
    one, other = pair[0][0], pair[1][0]
    if one.supply_point_id == other.supply_point_id:
        raise Refused("Beide Zähler sind an derselben Abnahmestelle eingebaut.", field="meter")
    if one.supply_point.network.supplier_id != other.supply_point.network.supplier_id:
        raise Refused("Die Zähler gehören zu verschiedenen Versorgern.", field="meter")
    if not rules.is_alike(one.meter, other.meter):
        raise Refused(
            f"Ein {one.meter.noun} und ein {other.meter.noun} lassen sich nicht tauschen.",
            field="meter",
        )
    since = min(one.first_day, other.first_day)
    moves = []
    for incoming, outgoing in ((first, pair[1]), (second, pair[0])):
        rows, place = _with_successors(incoming), outgoing[0]
        moves.append(Relocation(rows, rows[0].supply_point, place.supply_point, since))
        for row in rows:
            row.supply_point, row.deducted_from = place.supply_point, place.deducted_from
        if not with_days:
            rows[0].installed_on, rows[0].first_day = place.installed_on, place.first_day
            _check_days(rows[0], today)
        _check_alone(rows, outgoing)
    return moves


def about_swap(moves: Sequence[Relocation]) -> Iterator[str]:
    for move in moves:
        row, *later = move.rows
        readings = german.counted(_readings(move.rows), "Stand", "Ständen")
        successors = german.listed(str(one.meter) for one in later)
        yield (
            f"Zähler {row.meter}{f' und danach {successors}' if later else ''} zählt mit "
            f"{readings} ab dem {german.day(row.first_day)} für {move.target} statt für "
            f"{move.source}."
        )
        for assessed in move.source.assessments.filter(last_day__gte=move.since):
            yield f"Prüfen Sie den angesetzten Verbrauch: {assessed} bleiben bei {move.source}."
    yield from _about_invoices(_invoices(moves))


def _about_invoices(invoices: Sequence[providers.Billed]) -> Iterator[str]:
    if invoices:
        numbers = german.listed(f"{invoice.number} ({invoice.days})" for invoice in invoices)
        yield f"Neu abzurechnen ist danach: {numbers}. Sie finden das unter „Überholte Rechnungen“."
    else:
        yield "Diese Zeit ist noch nicht abgerechnet."


def _invoices(moves: Sequence[Relocation]) -> list[providers.Billed]:
    found = (b for m in moves for b in providers.invoices(m.target.pk, Period(m.since, date.max)))
    return list(dict.fromkeys(found))


def _readings(rows: Sequence[Installation]) -> int:
    return Reading.objects.filter(installation__in=rows).count()


def _lock(*installations: Installation) -> None:
    places = SupplyPoint.objects.filter(pk__in=[row.supply_point_id for row in installations])
    list(places.order_by("pk").select_for_update())
    rows = Installation.objects.filter(supply_point__in=places)
    list(rows.order_by("pk").select_for_update())


def _with_successors(installation: Installation) -> list[Installation]:
    """Reads it afresh, followed by the meters that have taken its place."""
    stored = Installation.objects.select_related("meter", "supply_point__network")
    rows = list(stored.filter(pk=installation.pk))
    if not rows:
        raise Refused("Dieser Einbau wurde inzwischen gelöscht.")
    while successor := stored.filter(replaces=rows[-1]).first():
        rows.append(successor)
    return rows


def _check_days(row: Installation, today: date) -> None:
    earliest = row.readings.filter(queries.REAL).order_by("day").first()
    if earliest and earliest.day < row.first_day:
        raise Refused(
            f"Zähler {row.meter} hat schon am {german.day(earliest.day)} einen Stand; an der "
            f"Abnahmestelle {row.supply_point.number} zählt er erst ab dem "
            f"{german.day(row.first_day)}. Sind auch die Einbautage vertauscht?",
            field="with_days",
        )
    rules.check_ends(row, today)
    rules.check_free(row, row.meter.installations.exclude(pk=row.pk))


def _check_alone(incoming: Sequence[Installation], outgoing: Sequence[Installation]) -> None:
    """Refuses days on which the house would have one meter more than it had."""

    def shares_days(rows: Sequence[Installation], other: Installation) -> bool:
        return rows[0].installed_on < other.days.last and other.installed_on < rows[-1].days.last

    place = outgoing[0].supply_point
    for other in place.installations.exclude(pk__in=[row.pk for row in outgoing]):
        is_new = shares_days(incoming, other) and not shares_days(outgoing, other)
        if is_new and rules.is_alike(other.meter, incoming[0].meter):
            raise Refused(
                f"An der Abnahmestelle {place.number} würde dann neben ihm auch Zähler "
                f"{other.meter} zählen. Berichtigen Sie zuerst dessen Einbau oder Ausbau.",
                field="meter",
            )


@transaction.atomic
def take_back_exchange(new: Installation, *, reason: str, actor: Actor) -> list[providers.Billed]:
    """Deletes the new meter's installation with its readings, and lets the old one count on.

    Returns the invoices that rest on the exchange.
    """
    _lock(new)
    new, old = _exchanged(new)
    invoices = _resting_on_exchange(old)
    text = (
        f"Wechsel von Zähler {old.meter} auf {new.meter} am {german.day(new.installed_on)} "
        f"zurückgenommen, mit {german.counted(_readings([new]), 'Stand', 'Ständen')}. "
        f"Grund: {reason}"
    )
    new.readings.all().delete()
    new.delete()
    old.removed_on, old.closing_value, old.closing_carry = None, None, 0
    old.save()
    if old.meter.retired_on:
        old.meter.retired_on = None
        old.meter.save()
    audit.record_many(actor, ((one, text) for one in (old.meter, new.meter, old.supply_point)))
    return invoices


def about_taking_back(new: Installation) -> Iterator[str]:
    new, old = _exchanged(new)
    yield f"Zähler {old.meter} zählt bei {old.supply_point} weiter; sein Ausbaustand entfällt."
    yield f"Zähler {new.meter} geht zurück ins Lager."
    if count := _readings([new]):
        yield f"Gelöscht wird, was für ihn erfasst ist: {german.counted(count, 'Stand', 'Stände')}."
    yield from _about_invoices(_resting_on_exchange(old))


def _resting_on_exchange(old: Installation) -> list[providers.Billed]:
    since = queries.days_resting_on(old, old.days.last).first
    return providers.invoices(old.supply_point_id, Period(since, date.max))


def _exchanged(new: Installation) -> tuple[Installation, Installation]:
    """The new and the old installation of an exchange that can be taken back."""
    new = _with_successors(new)[0]
    if (old := new.replaces) is None:
        raise Refused("Dieser Zähler hat keinen anderen ersetzt.")
    if new.removed_on:
        raise Refused(f"Zähler {new.meter} ist wieder ausgebaut. Nehmen Sie zuerst das zurück.")
    if MeterTest.objects.filter(installation=new).exists():
        raise Refused(f"Zum Zähler {new.meter} gibt es schon eine Befundprüfung.")
    if later := old.meter.installations.filter(installed_on__gte=new.installed_on).first():
        raise Refused(
            f"Zähler {old.meter} wurde danach an der Abnahmestelle {later.supply_point.number} "
            "eingebaut. Nehmen Sie zuerst das zurück."
        )
    return new, old
