"""Splits and joins the names and addresses of a row, and finds out where the house is."""

import re
from typing import Any

from core.errors import Refused
from core.streets import place_key
from core.tables import Table
from core.tables.cells import folded
from core.tables.questions import Unanswered
from customers.models import Customer

Values = dict[str, Any]

_TOWN = r"(?:D[- ])?([0-9]{4,5}),? ([^\W\d][^,;]*?)(?:, ?Deutschland)?"
_PLACE = re.compile(_TOWN)
_PLACE_REVERSED = re.compile(r"([^\W\d][^,;]*?),? \(?([0-9]{5})\)?")
_STREET_FIRST = re.compile(rf"(.+?)(?: ?[,;/|·] ?| (?=(?:D-)?[0-9]{{5}})){_TOWN}")
_STREET_LAST = re.compile(rf"{_TOWN}[,;] ?(.+)")
_LIKE_A_STREET = re.compile(
    r"(?i:(?:str\.?|stra(?:ß|ss)e|weg|platz|gasse|allee|ring|damm|ufer|steig|pfad|berg|feld|hof"
    r"|markt|anger|siedlung|graben|winkel)|^(?:am|an der|im|in der|auf de[mr]|zum|zur) \D+) ?[0-9]"
)
_FIRMS = ("firma", "fa", "unternehmen")

NO_TOWN = (
    "In welchem Ort liegt das Haus? Die Zeile nennt seine Straße, der Kunde wohnt aber woanders."
)


def complete_name(values: Values) -> None:
    """Leaves the whole name in `name`. Beside a firm, the person becomes its contact."""
    first, last, second = values["first_name"], values["name"], values["name_2"]
    is_firm = folded(values["salutation"] or "") in _FIRMS
    if second and values["salutation"] and not (is_firm or first):
        first, second = second, None
    person = " ".join(filter(None, (first, last, second)))
    values["first_name"], values["last_name"] = (first, last) if first and last else ("", "")
    values["name"] = person if last or second else ""
    if (firm := values["firm"]) and person and folded(firm) not in _FIRMS:
        if last:
            values |= {"name": firm, "contact": values["contact"] or person}
        else:
            values["name"] = f"{person} {firm}"
        values["first_name"] = values["last_name"] = ""
        is_firm = bool(last)
    elif firm and not person:
        values["name"] = firm
    values["likely_kind"] = Customer.Kind.BUSINESS if is_firm else None
    if not values["name"]:
        raise Refused("Die Angabe fehlt.", field="name")


def _split(values: Values, prefix: str) -> None:
    street, number, postcode, city, place = (
        f"{prefix}{name}" for name in ("street", "house_number", "postcode", "city", "place")
    )
    if found := _STREET_FIRST.fullmatch(values[street] or ""):
        values[street], values[postcode], values[city] = found.groups()
    elif found := _STREET_LAST.fullmatch(values[street] or ""):
        values[postcode], values[city], values[street] = found.groups()
    for key in (place, postcode, city):
        text = values[key] or ""
        # Words beside a postcode are the town only where no other cell names it.
        named = values[city] if key == postcode else None
        if found := _PLACE.fullmatch(text):
            values[postcode], values[city] = found[1], named or found[2]
        elif found := _PLACE_REVERSED.fullmatch(text):
            values[postcode], values[city] = found[2], named or found[1]
        elif text and key == place:
            lone = postcode if text.isdigit() else city
            values[lone] = values[lone] or text
    if values[street] and values[number] and not values[street].endswith(f" {values[number]}"):
        values[street] = f"{values[street]} {values[number]}"


def split_addresses(values: Values, table: Table) -> None:
    """Afterwards each address has its street with the number, its postcode and its town."""
    for key in ("house", "supply_point"):
        text = values[key] or ""
        is_only = key == "house" and not values["street"]
        if text and not values["supply_street"] and (is_only or _LIKE_A_STREET.search(text)):
            values["supply_street"] = text
    _split(values, "")
    if not values["supply_street"] and values["supply_house_number"]:
        raise Refused("Zur Hausnummer fehlt die Straße.", field="supply_street")
    _split(values, "supply_")
    values["has_address"] = bool(values["street"])
    if not values["street"]:
        values["street"] = values["supply_street"]
        for key in ("postcode", "city"):
            values[key] = values[key] or values[f"supply_{key}"] or table.preset(f"supply_{key}")
    town = _PLACE.fullmatch(table.preset("place") or "")
    for index, key in enumerate(("postcode", "city"), 1):
        preset = table.preset(key) or (town and town[index])
        is_own = bool(values[key])
        values[key] = values[key] or preset
        if values["supply_street"]:
            preset = values[key] if is_own and lives_there(values) and preset else preset
            own = f"supply_{key}"
            values[own] = values[own] or table.preset(own) or preset
            if not values["has_address"]:
                values[own] = values[own] or values[key]
    for key in ("postcode", "supply_postcode"):
        is_german = key == "supply_postcode" or values["country"] in (None, "DE")
        if is_german and (found := re.fullmatch(r"(?:D-)?([0-9]{4,5})", values[key] or "")):
            values[key] = found[1].zfill(5)


def check_addresses(values: Values) -> None:
    if not values["street"]:
        raise Refused("Die Angabe fehlt.", field="street")
    for key in ("postcode", "city"):
        if not values[key]:
            raise Unanswered("Die Angabe fehlt.", field=key)
    if (postcode := values["supply_postcode"]) and not re.fullmatch(r"[0-9]{5}", postcode):
        raise Refused(f"„{postcode}“ ist keine fünfstellige Postleitzahl.", field="supply_postcode")
    if len(street := values["supply_street"] or "") > 140:
        raise Refused(f"„{street}“ ist länger als 140 Zeichen.", field="supply_street")


def lives_there(values: Values) -> bool:
    street = values["supply_street"]
    return not street or place_key(street, "") == place_key(values["street"] or "", "")


def lacks_town(values: Values, served: set[str]) -> bool:
    """Whether the house's town could only be guessed. `served` has the network's postcodes."""
    if values["supply_postcode"] or values["supply_city"] or not values["postcode"]:
        return False
    return not (lives_there(values) or values["postcode"] in served)


def house_key(values: Values) -> str:
    street = values["supply_street"] or values["street"]
    return place_key(street, values["supply_postcode"] or values["postcode"])
