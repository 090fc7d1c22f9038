"""Invented price sheets and their contracts as the files that the commands take."""

from datetime import date
from itertools import accumulate

import yaml

from tests.billing.oracle.files import RHYTHMS, cell, write

_MEDIA = {
    "waerme": "Wärme", "kaelte": "Kälte",
    "warmwasser": "Warmwasser", "kaltwasser": "Kaltwasser", "heizwasser": "Heizwasser",
}  # fmt: skip


def _filled(**values):
    return {key: cell(value) for key, value in values.items() if value}


def _component(price):
    written = _filled(
        kuerzel=price.code,
        name=f"Preis {price.code}",
        einheit=price.unit,
        staffel=price.tier,
        staffel_nach=price.by,
        zeilen=price.tier and [_filled(bis=top, basispreis="1") for top in price.limits],
        je_angefangene=price.started,
        spreizung=price.spread,
        medium=price.medium,
        ust=price.vat != "waerme" and price.vat,
        auf="; ".join(price.on),
        hoechstpreis=price.on and price.unit != "%" and "ja",
        ruecklauf_stufen=[_filled(bis=top, faktor=factor) for top, factor in price.factors],
        mindestabnahme=price.minimum,
    )
    if price.own_base:
        wage = {"kuerzel": "L", "reihe": "LOHN", "art": "kosten", "basis": "100"}
        written |= {"je_vertrag": "ja", "basispreis": "100", "rundung_preis": "2"}
        written |= {"formel": f"{price.code}0 × L/L0", "eingangsgroessen": [wage]}
    return written


def write_sheet(path, sheet, network):
    start = date(sheet.change.year, 1, 1)
    prices = [
        {
            "bestandteil": price.code,
            "ab": cell(day),
            "brutto" if sheet.gross else "netto": "; ".join(str(cell(f)) for f in figures),
        }
        for price in sheet.prices
        for day, figures in ((start, price.figures), (sheet.change, price.later))
        if figures
    ]
    version = _filled(
        gueltig_ab=start,
        tageszaehlung=sheet.day_count,
        brutto=sheet.gross and "ja",
        bestandteile=[_component(price) for price in sheet.prices],
        preise=prices,
    )
    file = {"format": 1, "tarif": sheet.code, "name": sheet.code, "netz": network}
    file |= {"reihen": [{"code": "LOHN", "name": "Lohn", "takt": "jahr"}], "versionen": [version]}
    path.write_text(yaml.dump(file, allow_unicode=True), encoding="utf-8")
    return path


def _own(sheet):
    return [price.code for price in sheet.prices if price.own_base]


def write_contracts(path, supplies):
    codes = sorted({code for supply in supplies for code in _own(supply.sheet)})
    headings = (
        "Vertragsnummer;Name;Straße;PLZ;Ort;Tarif;Lieferbeginn;Lieferende;Abrechnungsturnus;"
        "Leistung kW;Beheizte Fläche m²;Wohneinheiten;Volumenstrom l/h;Rücklauftemperatur"
    ) + "".join(f";Basispreis {code}" for code in codes)
    rows = (
        (
            s.number, "Erika Muster", f"Musterweg {index}", "01234", "Ort", s.sheet.code, s.first,
            None if (s.last.month, s.last.day) == (12, 31) else s.last, RHYTHMS[s.months],
            *s.facts.values(), *(s.base if code in _own(s.sheet) else None for code in codes),
        )
        for index, s in enumerate(supplies, 1)
    )  # fmt: skip
    return write(path, headings, rows)


def write_meters(path, supplies):
    mains = {s.behind.number: s.number for s in supplies if s.behind}
    rows = (
        (
            s.number, f"{s.number}-{medium}", "m³" if medium.endswith("wasser") else "kWh",
            since, 0, _MEDIA[medium], mains.get(s.number) if medium == "waerme" else None,
        )
        for s in supplies
        for medium, since in s.installed.items()
    )  # fmt: skip
    headings = "Abnahmestelle;Zählernummer;Einheit;Einbau;Einbaustand;Medium;Abzug von"
    return write(path, headings, rows)


def write_readings(path, supplies):
    rows = (
        (f"{s.number}-{medium}", day, register)
        for s in supplies
        for medium, used in s.used.items()
        for day, register in zip(used, accumulate(used.values()), strict=True)
    )
    return write(path, "Zählernummer;Datum;Stand", rows)
