"""Contracts, meters and readings to and from the CSV files that the imports take."""

import csv
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction as F

from tests.billing.oracle.calculator import DAY, Contract, Meter, vat_rate

RHYTHMS = {12: "jährlich", 6: "halbjährlich", 3: "vierteljährlich", 1: "monatlich"}


def cell(value):
    if isinstance(value, date):
        return f"{value:%d.%m.%Y}"
    if isinstance(value, F):
        return f"{Decimal(value.numerator) / value.denominator:f}".replace(".", ",")
    return value


def write(path, headings, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter=";")
        writer.writerow(headings.split(";"))
        writer.writerows(map(cell, row) for row in rows)
    return path


def meters_of(contracts):
    return {meter.number: (c.point, meter) for c in contracts for meter in c.meters}.values()


def write_contracts(path, contracts):
    headings = (
        "Vertragsnummer;Kundennummer;Name;Kundenart;Straße;PLZ;Ort;Abnahmestelle;Tarif;"
        "Lieferbeginn;Lieferende;Leistung kW;Warmwasser kW;Rücklauftemperatur;Gebäudeart;"
        "Abgerechnet bis;Gezahlte Abschläge;USt-Satz der Abschläge;"
        "Abrechnungsjahr ab;Abrechnungsturnus"
    )
    rows = (
        (
            c.number, f"K-{c.number}", "Erika Muster", "Privat", "Musterweg 1", "01234", "Ort",
            c.point, c.tariff, c.start, c.end, c.kw, c.hot_water_kw, c.return_temperature,
            c.building, c.billed_until, c.paid, c.paid and vat_rate(c.billed_until + DAY),
            c.start_month, RHYTHMS[c.months],
        )
        for c in contracts
    )  # fmt: skip
    return write(path, headings, rows)


def write_meters(path, contracts):
    headings = "Abnahmestelle;Zählernummer;Größe;Einheit;Einbau;Einbaustand;Ausbau;Ausbaustand"
    rows = (
        (point, m.number, m.size, m.unit, m.installed, m.opening, m.removed, m.closing)
        for point, m in meters_of(contracts)
    )
    return write(path, headings, rows)


def write_readings(path, contracts):
    rows = ((m.number, *reading) for _, m in meters_of(contracts) for reading in m.readings.items())
    return write(path, "Zählernummer;Datum;Stand", rows)


def read(folder):
    def rows(name):
        with (folder / f"{name}.csv").open(encoding="utf-8-sig") as file:
            return list(csv.reader(file, delimiter=";"))[1:]

    def day(text):
        return datetime.strptime(text, "%d.%m.%Y").date() if text else None

    def number(text):
        return F(text.replace(",", ".")) if text else None

    meters, points = {}, {}
    for point, name, size, unit, installed, opening, removed, closing in rows("meters"):
        meter = meters[name] = Meter(
            name, number(size), unit, day(installed), number(opening), day(removed), number(closing)
        )
        meter.replaces_one = point in points
        points.setdefault(point, []).append(meter)
    for name, on, value in rows("readings"):
        meters[name].readings[day(on)] = number(value)
    return [
        Contract(r[0], r[7], r[8], *map(day, r[9:11]), *map(number, r[11:14]), r[14], points[r[7]])
        for r in rows("contracts")
    ]
