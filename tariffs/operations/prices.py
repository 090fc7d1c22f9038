"""A price's life: stated means, computed, released, and corrected or withdrawn."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.money import ZERO
from tariffs import queries
from tariffs.engine import frozen
from tariffs.engine.book import Derivation, History
from tariffs.engine.check import contradiction, final_price, recompute
from tariffs.engine.derivation import base_prices, derive, try_derive
from tariffs.models import Price, StatedValue, TariffVersion
from tariffs.operations.tariffs import lock

Figures = Mapping[str, Decimal]
"""Net prices by variant; "" where the component has one price."""


@transaction.atomic
def state_values(
    version: TariffVersion,
    code: str,
    day: date,
    values: Mapping[str, Decimal | None],
    *,
    actor: Actor,
) -> None:
    """None hands a symbol back to its series."""
    history = _history(version, code, day)
    component = history.component
    symbols = {one.symbol for one in component.inputs} | {s.symbol for s in component.sub_formulas}
    if unknown := set(values) - symbols:
        raise Refused(f"{min(unknown)} kommt in der Formel für {component.title} nicht vor.")
    key = {"version_id": history.version.id, "component": code, "valid_from": day}
    stored = {row.symbol: row.value for row in StatedValue.objects.filter(**key)}
    changed = {symbol: value for symbol, value in values.items() if value != stored.get(symbol)}
    if not changed:
        return
    StatedValue.objects.filter(**key, symbol__in=changed).delete()
    StatedValue.objects.bulk_create(
        StatedValue(**key, symbol=symbol, value=value)
        for symbol, value in changed.items()
        if value is not None
    )
    texts = [
        f"{symbol} aus der Reihe" if value is None else f"{symbol} = {german.number(value)}"
        for symbol, value in changed.items()
    ]
    audit.record(actor, version, f"Angaben für {code} ab {german.day(day)}: {'; '.join(texts)}")


@transaction.atomic
def compute(version: TariffVersion, code: str, day: date, *, actor: Actor) -> Price:
    """Replaces an earlier computation for that day. Nothing is billed until it is released."""
    history = _history(version, code, day)
    _refuse_second(history, day)
    price, _ = Price.objects.update_or_create(
        version_id=history.version.id,
        component=code,
        valid_from=day,
        state=Price.State.COMPUTED,
        defaults={"derivation": frozen.freeze(derive(history, day, queries.sources_of(history)))},
    )
    audit.record(actor, price, "Berechnet")
    return price


@transaction.atomic
def release(
    price: Price,
    *,
    figures: Figures | None = None,
    reason: str = "",
    provisional: bool = False,
    actor: Actor,
) -> Price:
    """Releases a computed price: as computed, or with other `figures` and a reason."""
    price = _current(price, Price.State.COMPUTED)
    history = _history(price.version, price.component, price.valid_from)
    _refuse_second(history, price.valid_from)
    derivation = try_derive(history, price.valid_from, queries.sources_of(history))
    if derivation is None or derivation != frozen.thaw(price.derivation):
        raise Refused("Seit der Berechnung haben sich Werte geändert. Bitte berechnen Sie neu.")
    price.version_id, price.provisional = history.version.id, provisional
    return _release(price, history, derivation, figures or derivation.prices, reason, actor)


@transaction.atomic
def release_published(
    version: TariffVersion,
    code: str,
    day: date,
    figures: Figures,
    *,
    reason: str = "",
    provisional: bool = False,
    actor: Actor,
) -> Price:
    """Releases figures from a price sheet. Where they can be computed, they are compared."""
    history = _history(version, code, day)
    _refuse_second(history, day)
    key = {"version_id": history.version.id, "component": code, "valid_from": day}
    Price.objects.filter(**key, state=Price.State.COMPUTED).delete()
    derivation = try_derive(history, day, queries.sources_of(history))
    return _release(
        Price(**key, provisional=provisional), history, derivation, figures, reason, actor
    )


@transaction.atomic
def release_base_prices(
    version: TariffVersion, codes: Iterable[str], day: date, *, actor: Actor
) -> None:
    """A component that is charged only from a later day gets its price from then."""
    for code in codes:
        component = queries.history_of(version, code).component
        figures = base_prices(component)
        reason = "Es gilt der vereinbarte Basispreis." if component.formula else ""
        first = max(day, component.days.first)
        release_published(version, code, first, figures, reason=reason, actor=actor)


@transaction.atomic
def correct(
    price: Price, figures: Figures, *, reason: str, provisional: bool = False, actor: Actor
) -> Price:
    """Keeps the old price on file and releases a new one, compared with today's inputs.

    Replacing a provisional price needs no reason.
    """
    why = reason.strip() or ("Der Preis war vorläufig." if price.provisional else "")
    price = _retire(price, Price.State.CORRECTED, why, actor)
    day, old = price.valid_from, price.content
    history = _history(price.version, price.component, day)
    if final := final_price(history, old, queries.sources_of(history)):
        # The series have overtaken the values that were stated for the time being.
        stated = queries.sources_of(history).stated.get(day, {})
        guessed = set(stated) - {one.symbol for one in final.inputs if one.stated}
        StatedValue.objects.filter(
            version=history.version.id,
            component=price.component,
            valid_from=day,
            symbol__in=guessed,
        ).delete()
    derivation = try_derive(history, day, queries.sources_of(history))
    if (figures, derivation, provisional) == (old.prices, old.derivation, old.provisional):
        raise Refused("Weder die Preise noch ihre Herleitung haben sich geändert.")
    new = Price(version_id=history.version.id, component=price.component, valid_from=day)
    new.corrects, new.provisional = price, provisional
    return _release(new, history, derivation, figures, reason, actor)


@transaction.atomic
def uphold(price: Price, *, reason: str, actor: Actor) -> Price:
    """Keeps a price that its formula now contradicts. A further change of the result asks anew."""
    price = _current(price, Price.State.RELEASED)
    history = queries.history_of(price.version, price.component)
    now = recompute(history, price.content, queries.sources_of(history))
    if not (figures := contradiction(price.content, now)):
        raise Refused("Zwischen diesem Preis und seiner Formel ist nichts zu klären.")
    if not reason.strip():
        raise Refused("Bitte nennen Sie den Grund.", field="reason")
    price.upheld = {"against": [f"{figure:f}" for figure in figures], "reason": reason.strip()}
    price.save(update_fields=["upheld"])
    shown = "; ".join(map(german.number, figures))
    audit.record(actor, price, f"Beibehalten, obwohl die Formel {shown} ergibt: {reason}")
    return price


@transaction.atomic
def withdraw(price: Price, *, reason: str, actor: Actor) -> Price:
    return _retire(price, Price.State.WITHDRAWN, reason, actor)


@transaction.atomic
def discard(price: Price, *, actor: Actor) -> None:
    price = _current(price, Price.State.COMPUTED)
    audit.record(actor, price.version, f"Berechnung für {price} verworfen")
    price.delete()


def _history(version: TariffVersion, code: str, day: date) -> History:
    lock(version.tariff_id)
    history = queries.history_of(version, code)
    if day not in history.component.days:
        raise Refused(f"{history.component.title} wird am {german.day(day)} nicht berechnet.")
    return history


def _current(price: Price, state: Price.State) -> Price:
    lock(price.version.tariff_id)
    current = Price.objects.filter(pk=price.pk).first()
    if current is None or current.state != state:
        now = current.get_state_display() if current else "verworfen"
        raise Refused(f"Das geht nicht: Der Preis {price} ist {now}.")
    return current


def _refuse_second(history: History, day: date) -> None:
    if any(price.valid_from == day for price in history.prices):
        raise Refused(
            f"Für {history.component.title} ist zum {german.day(day)} schon ein Preis "
            "freigegeben. Er lässt sich berichtigen."
        )


def _retire(price: Price, state: Price.State, reason: str, actor: Actor) -> Price:
    price = _current(price, Price.State.RELEASED)
    if not reason.strip():
        raise Refused("Bitte nennen Sie den Grund.", field="reason")
    price.state = state
    price.save(update_fields=["state"])
    audit.record(actor, price, f"{str(state.label).capitalize()}: {reason}")
    return price


def _release(
    price: Price,
    history: History,
    derivation: Derivation | None,
    figures: Figures,
    reason: str,
    actor: Actor,
) -> Price:
    variants = history.component.variants
    if set(figures) != set(variants):
        raise Refused(f"{history.component.title} braucht für jede Preisstufe genau einen Preis.")
    if (
        derivation
        and derivation.prices != dict(figures)
        and not (reason.strip() or price.provisional)
    ):
        computed = "; ".join(german.number(value) for value in derivation.prices.values())
        raise Refused(
            f"Die Formel für {history.component.title} ergibt zum {german.day(price.valid_from)} "
            f"{computed}. Für einen anderen Preis ist ein Grund nötig.",
            field="reason",
        )
    price.derivation = frozen.freeze(derivation)
    price.figures = [{"variant": one, "price": f"{figures[one] + ZERO:f}"} for one in variants]
    price.state, price.reason = Price.State.RELEASED, reason.strip()
    price.released_at, price.released_by = timezone.now(), actor
    price.save()
    shown = "; ".join(german.number(figures[one]) for one in variants)
    audit.record(
        actor, price, f"{'Vorläufig freigegeben' if price.provisional else 'Freigegeben'}: {shown}"
    )
    return price
