"""A design and a room, held against a network's technical conditions (TAB)."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from commissioning.engine import sizing
from commissioning.engine.questions import Answers
from commissioning.engine.sheets import CIRCUIT_USES, CIRCUITS
from core.german import listed, number

Figure = Decimal | None


@dataclass(frozen=True)
class Conditions:
    """Without a figure there is no rule. The fields are those of a network's Rulebook."""

    return_limit: Figure = None
    return_ceiling: Figure = None
    hot_water_return_limit: Figure = None
    limits_are_secondary: bool = False
    approach: Figure = None
    spread: Figure = None
    flow_by_capacity: bool = False
    design_supply: Figure = None
    design_return: Figure = None
    charging_return: Figure = None
    circulation_return: Figure = None
    network_pressure: Figure = None
    pressure_class: Figure = None
    differential_least: Figure = None
    differential_most: Figure = None
    direct_connection: str = "allowed"
    coil_tanks: str = "allowed"
    no_priority_with_ventilation: bool = False
    station_makes: Sequence[str] = ()
    controller_makes: Sequence[str] = ()
    equal_makes: bool = False
    room_height: Figure = None
    room_width: Figure = None
    room_length: Figure = None
    room_size_dwellings: int | None = None
    own_room_dwellings: int | None = None
    room_temperature: Figure = None


@dataclass(frozen=True, slots=True)
class Finding:
    text: str
    rule: str
    is_breach: bool = True
    """Otherwise a remark, which needs a look but no exception."""


@dataclass(frozen=True, slots=True)
class Circuit:
    name: str
    use: str
    kw: Figure
    supply: Figure
    back: Figure


@dataclass(frozen=True, slots=True)
class Assessment:
    findings: tuple[Finding, ...]
    sizing: sizing.Sizing | None
    """None while a capacity or spread is unknown."""

    @property
    def breaches(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_breach]


def circuits_of(design: Answers) -> list[Circuit]:
    circuits = []
    for n in CIRCUITS:
        figures = [design.number(f"{name}_{n}") for name in ("kw", "supply", "return")]
        if any(figure is not None for figure in figures):
            use = design[f"use_{n}"] or "heating"
            circuits.append(Circuit(f"Kreis {n} ({CIRCUIT_USES[use]})", use, *figures))
    return circuits


def assess(design: Answers, tab: Conditions) -> Assessment:
    """Works on half-filled forms too: what is unknown is not judged."""
    circuits = circuits_of(design)
    findings = [finding for check in _CHECKS for finding in check(design, circuits, tab)]
    sized = _sized(design, circuits, tab)
    if sized and not sized.meter:
        first, last = sizing.METER_SIZES[0], sizing.METER_SIZES[-1]
        findings.append(
            Finding(
                f"Für {number(sized.flow)} m³/h muss der Zähler einzeln ausgelegt werden.",
                f"Die üblichen Zähler messen {number(first.lowest)} bis {number(last.highest)} "
                "m³/h.",
                is_breach=False,
            )
        )
    findings += spread_conflict(tab)
    return Assessment(tuple(sorted(findings, key=lambda one: not one.is_breach)), sized)


def spread_conflict(tab: Conditions) -> list[Finding]:
    if tab.spread is None or tab.design_supply is None or tab.design_return is None:
        return []
    implied = tab.design_supply - tab.design_return
    text = (
        f"Das Netz nennt eine Spreizung von {number(tab.spread)} K, seine Auslegungstemperaturen "
        f"{number(tab.design_supply)}/{number(tab.design_return)} °C ergeben aber "
        f"{number(implied)} K."
    )
    rule = f"Gerechnet wird mit {number(tab.spread)} K."
    return [] if implied == tab.spread else [Finding(text, rule, is_breach=False)]


def _spread(circuit: Circuit, tab: Conditions) -> Figure:
    """Hot water's own design temperatures, else the network's figure or temperatures, else the
    circuit's."""
    special = {"hot_water": tab.charging_return, "circulation": tab.circulation_return}
    if tab.design_supply and (back := special.get(circuit.use)):
        return tab.design_supply - back
    if tab.spread:
        return tab.spread
    if tab.design_supply and tab.design_return:
        return tab.design_supply - tab.design_return
    if circuit.supply is None or circuit.back is None:
        return None
    return circuit.supply - circuit.back


def _sized(design: Answers, circuits: Sequence[Circuit], tab: Conditions) -> sizing.Sizing | None:
    whole = Circuit("Anschlussleistung", "heating", design.number("capacity_kw"), None, None)
    loads = []
    own = [] if tab.flow_by_capacity and whole.kw else [one for one in circuits if one.kw]
    for circuit in own or [whole]:
        spread = _spread(circuit, tab)
        if not circuit.kw or spread is None or spread <= 0:
            return None
        loads.append(sizing.Load(circuit.name, circuit.kw, spread, circuit.use))
    return sizing.size(loads)


def _over(value: Figure, limit: Figure) -> bool:
    return value is not None and limit is not None and value > limit


def _n(value: Figure) -> str:
    return number(value or 0)


def _returns(design: Answers, circuits: Sequence[Circuit], tab: Conditions) -> Iterator[Finding]:
    for circuit in circuits:
        limit, ceiling, when = tab.return_limit, tab.return_ceiling, ""
        text = f"{circuit.name}: Der Rücklauf ist mit {_n(circuit.back)} °C zu warm."
        if circuit.use == "circulation":
            # Drinking water must circulate hot, so the limits for heating cannot bind it.
            limit = tab.circulation_return or limit
            if _over(circuit.back, limit):
                yield Finding(text, f"Das Netz ist auf {_n(limit)} °C ausgelegt.", is_breach=False)
            continue
        if circuit.use == "hot_water" and tab.hot_water_return_limit is not None:
            limit, ceiling, when = tab.hot_water_return_limit, None, " bei Warmwasserzapfung"
        if circuit.back is None or (limit := limit or ceiling) is None:
            continue
        rule = f"Rücklauf{when} höchstens {_n(limit)} °C"
        rule += f", keinesfalls über {_n(ceiling)} °C." if _over(ceiling, limit) else "."
        approach = design.number("approach") or tab.approach or 0
        crosses_exchanger = not tab.limits_are_secondary and design["connection"] != "direct"
        if circuit.back > limit:
            yield Finding(text, rule, is_breach=circuit.back > (ceiling or limit))
        elif crosses_exchanger and circuit.back + approach > limit:
            text = (
                f"{circuit.name}: Mit {number(approach)} K Grädigkeit kommen im Netz "
                f"{number(circuit.back + approach)} °C an."
            )
            yield Finding(text, rule, is_breach=False)


def _layout(design: Answers, circuits: Sequence[Circuit], tab: Conditions) -> Iterator[Finding]:
    uses = {circuit.use for circuit in circuits}
    if design["connection"] == "direct":
        if tab.direct_connection == "never":
            yield Finding("Der Anschluss ist direkt geplant.", "Nur indirekte Anschlüsse.")
        elif tab.direct_connection == "not_for_heating" and (not uses or "heating" in uses):
            yield Finding("Die Heizung ist direkt angeschlossen.", "Heizungen nur indirekt.")
    if design["hot_water_system"] == "storage" and tab.coil_tanks != "allowed":
        allowed = "nur nach Vereinbarung" if tab.coil_tanks == "by_agreement" else "nicht"
        yield Finding(
            "Der Warmwasserspeicher hat eine innenliegende Heizschlange.",
            f"Speicher mit Heizschlange sind {allowed} zulässig.",
        )
    has_priority = design["hot_water_mode"] == "priority" and design["hot_water_system"] != "none"
    if tab.no_priority_with_ventilation and has_priority and "ventilation" in uses:
        yield Finding(
            "Warmwasser hat Vorrang, obwohl eine Lüftung versorgt wird.",
            "Kein Warmwasservorrang zusammen mit einer Lüftung.",
        )


def _station(design: Answers, circuits: Sequence[Circuit], tab: Conditions) -> Iterator[Finding]:
    if _over(approach := design.number("approach"), tab.approach):
        yield Finding(
            f"Die Grädigkeit von {_n(approach)} K ist zu groß.",
            f"Grädigkeit höchstens {_n(tab.approach)} K.",
        )
    needed = max(tab.pressure_class or Decimal(0), tab.network_pressure or Decimal(0))
    if _over(needed, rating := design.number("pressure_class")):
        yield Finding(
            f"Die Druckstufe PN {_n(rating)} reicht nicht.", f"Station mindestens PN {_n(needed)}."
        )
    if _over(drop := design.number("station_drop"), tab.differential_least):
        yield Finding(
            f"Die Station verliert mit {_n(drop)} bar zu viel Druck.",
            f"Das Netz sichert nur {_n(tab.differential_least)} bar Differenzdruck zu.",
        )
    if _over(tab.differential_most, closing := design.number("closing_pressure")):
        yield Finding(
            f"Das Stellventil schließt nur bis {_n(closing)} bar.",
            f"Der Differenzdruck kann {_n(tab.differential_most)} bar erreichen.",
        )
    for name, what, accepted in (
        ("station_make", "Die Station", tab.station_makes),
        ("controller_make", "Der Regler", tab.controller_makes),
    ):
        if design[name] and accepted and not any(_names(design[name], one) for one in accepted):
            makes = [*accepted, "Gleichwertiges"] if tab.equal_makes else accepted
            yield Finding(
                f"{what} „{design[name]}“ steht nicht auf der Liste des Netzes.",
                f"Zugelassen: {listed(makes, 'oder')}.",
                is_breach=not tab.equal_makes,
            )


def _names(typed: str, make: str) -> bool:
    """So that "Danfoss ECL Comfort 310" and "danfoss ecl310" both name "Danfoss ECL 310"."""
    words = re.compile(r"[^\W\d_]+|\d+")
    return set(words.findall(make.casefold())) <= set(words.findall(typed.casefold()))


def _house(design: Answers, circuits: Sequence[Circuit], tab: Conditions) -> Iterator[Finding]:
    permitted = design.number("permitted_pressure")
    if _over(valve := design.number("safety_valve"), permitted):
        yield Finding(
            f"Das Sicherheitsventil öffnet erst bei {_n(valve)} bar.",
            f"Die Hausanlage verträgt {_n(permitted)} bar.",
        )
    if design["connection"] == "direct" and _over(tab.network_pressure, permitted):
        yield Finding(
            f"Die direkt angeschlossene Anlage verträgt nur {_n(permitted)} bar.",
            f"Der Netzdruck erreicht {_n(tab.network_pressure)} bar.",
        )
    hottest = design.number("permitted_temperature")
    for circuit in circuits:
        text = f"{circuit.name}: Der Vorlauf ist mit {_n(circuit.supply)} °C zu hoch angesetzt."
        if _over(circuit.supply, hottest):
            yield Finding(text, f"Die Hausanlage verträgt {_n(hottest)} °C.")
        elif _over(circuit.supply, tab.design_supply):
            rule = f"Das Netz ist auf {_n(tab.design_supply)} °C ausgelegt."
            yield Finding(text, rule, is_breach=False)
    at_once = [
        c for c in circuits if design["hot_water_mode"] != "priority" or c.use != "hot_water"
    ]
    total = sum((circuit.kw or Decimal(0) for circuit in at_once), Decimal(0))
    if _over(total, capacity := design.number("capacity_kw")):
        yield Finding(
            f"Die Kreise brauchen zusammen {_n(total)} kW.",
            f"Beantragt sind {_n(capacity)} kW.",
            is_breach=False,
        )


def _safeguards(design: Answers, circuits: Sequence[Circuit], tab: Conditions) -> Iterator[Finding]:
    for n in CIRCUITS:
        for lower, upper, text in (
            ("supply", "cutoff", "Der Vorlauf liegt über der Sicherheitstemperatur"),
            ("pressure", "relief", "Der Betriebsdruck liegt über dem Ansprechdruck"),
            ("relief", "class", "Der Ansprechdruck liegt über dem Nenndruck"),
        ):
            low, high = design.number(f"{lower}_{n}"), design.number(f"{upper}_{n}")
            if _over(low, high):
                yield Finding(
                    f"Kreis {n}: {text}.", f"{_n(low)} darf {_n(high)} nicht übersteigen."
                )


_CHECKS: tuple[Callable[[Answers, Sequence[Circuit], Conditions], Iterator[Finding]], ...] = (
    _returns,
    _layout,
    _station,
    _house,
    _safeguards,
)
