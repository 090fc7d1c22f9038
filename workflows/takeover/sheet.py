"""Completes each row of a contract sheet with what the sheet means but does not spell out."""

import re
from collections import defaultdict
from datetime import date
from decimal import Decimal
from functools import cached_property
from itertools import takewhile

from billing.instalments.schedule import Rhythm
from contracts.queries.wording import expected_terms
from contracts.terms import Terms
from contracts.wording.notice import means_open_ended, read_term
from core import german
from core.access import visible
from core.errors import Refused
from core.imports.importer import Run
from core.models import Actor
from core.money import rounded
from core.periods import DAY, months_later
from core.tables import Row, Table
from core.tables.cells import folded
from core.tables.questions import Unanswered
from core.tables.wording import wording_of
from meters import units
from networks.models import SupplyPoint
from tariffs.models import Tariff
from workflows.takeover import addresses, dating
from workflows.takeover.addresses import Values
from workflows.takeover.columns import ALL_PAID
from workflows.takeover.dating import Opening
from workflows.takeover.numbers import Numbers

_TARIFFS_NAMED = 8
_BROUGHT_FORWARD = re.compile(r"anfang|öffnung|vortrag|\b0?1\.0?1\.", re.IGNORECASE)
_YEARS = re.compile(r"([0-9]{1,2}) ?(j|a|jahre?)?\.?", re.IGNORECASE)


class UnknownTariff(Refused):
    pass


class Tariffs:
    """The user's tariffs by code, or by name where just one has it."""

    def __init__(self, actor: Actor) -> None:
        rows = Tariff.objects.select_related("network__supplier").prefetch_related("versions")
        self.all = list(visible(rows.order_by("code"), actor))
        self._by_code = {tariff.code: tariff for tariff in self.all}
        self._alike = defaultdict(set)
        for tariff in self.all:
            self._alike[folded(tariff.code)].add(tariff)
            self._alike[folded(tariff.name)].add(tariff)

    def find(self, text: str | None) -> Tariff:
        """Without a name, the only one that there is."""
        if text in self._by_code:
            return self._by_code[text]
        alike = self._alike.get(folded(text), set()) if text else set(self.all)
        if len(alike) == 1:
            return next(iter(alike))
        codes = sorted(tariff.code for tariff in alike) or list(self._by_code)
        more = " und weitere" if len(codes) > _TARIFFS_NAMED else ""
        offer = f"Es gibt {', '.join(codes[:_TARIFFS_NAMED])}{more}."
        offer = offer if codes else "Bitte legen Sie zuerst einen Tarif an."
        if not text:
            raise Unanswered(f"Welcher Tarif gilt? {offer}", field="tariff")
        state = "nicht eindeutig" if alike else "unbekannt"
        raise UnknownTariff(f"Der Tarif „{text}“ ist {state}. {offer}", field="tariff")


def split_sample(table: Table) -> list[Row]:
    """Copies of the first rows, with their addresses taken apart."""
    rows = []
    for row in table.sample:
        values = dict(row.values)
        try:
            addresses.split_addresses(values, table)
        except Refused:
            continue
        rows.append(Row(row.number, values, row.units))
    return rows


def served_postcodes(tariffs: Tariffs, sample: list[Row]) -> set[str]:
    """Where the supplier has its seat, or a house that is known to be connected."""
    points = SupplyPoint.objects.filter(network__in={tariff.network_id for tariff in tariffs.all})
    return {
        *(tariff.network.supplier.postcode for tariff in tariffs.all),
        *points.order_by().values_list("postcode", flat=True).distinct(),
        *(row["supply_postcode"] for row in sample),
        *(row["postcode"] for row in sample if addresses.lives_there(row.values)),
    }


def billed_until_of(row: Row, table: Table) -> date | None:
    """The row's own day, else the one for all rows. That one stops where the supply has ended."""
    preset = table.preset("billed_until")
    day: date | None = row["billed_until"]
    end = row["supply_end"] if isinstance(row["supply_end"], date) else date.max
    return day or (preset and min(preset, end))


class Sheet:
    def __init__(self, run: Run) -> None:
        self._run, self._table = run, run.table
        self.tariffs = Tariffs(run.actor)
        self._numbers = Numbers(run)
        self._terms: dict[int, Terms] = {}
        self._title_year = run.table.layout.title_year

    @cached_property
    def _served(self) -> set[str]:
        return served_postcodes(self.tariffs, split_sample(self._table))

    def prepare(self, row: Row) -> None:
        """Adds `readings`, `terms`, `remarks`, and in `derived` the keys that no cell states."""
        values, table = row.values, self._table
        values |= {"remarks": [], "derived": set()}
        tariff = self.tariffs.find(values["tariff"])
        values["tariff"] = tariff.code
        addresses.complete_name(values)
        addresses.split_addresses(values, table)
        addresses.check_addresses(values)
        values["lacks_town"] = addresses.lacks_town(values, set()) and addresses.lacks_town(
            values, self._served
        )
        if values["flow"] and table.unit("flow", row) == "m³/h":
            values["flow"] *= 1000
        _read_term(values)
        billed_until = billed_until_of(row, table)
        opening = dating.opening_of(row, billed_until)
        values["billed_until"] = None if opening.is_new else billed_until
        values["first_day"] = opening.first
        values["readings"] = dating.date_readings(row, table, billed_until, self._run.today)
        self._read_instalments(values, tariff, opening)
        self._read_comparison(row, opening)
        self._check_balance(values, billed_until)
        self._numbers.complete(values)
        if values["readings"] and not values["number"] and not table.has("number"):
            values["number"] = f"Z-{values['supply_point'] or values['contract']}"[:40]
            self._run.note("Die Zählernummern fehlen. Die Zähler heißen nach ihrer Abnahmestelle.")
        if values["number"] and not values["unit"]:
            values["unit"] = table.preset("unit")
        if values["mandate"] and not values["mandate_signed_on"]:
            values["mandate_signed_on"] = table.preset("mandate_signed_on")
        values["across"] = None

    def _read_instalments(self, values: Values, tariff: Tariff, opening: Opening) -> None:
        """Of several years' instalments, the first billing year's was paid and the last goes on."""
        year = opening.year.last.year
        per_year = values["instalments_per_year"]
        if values["quarterly_instalment"] and not any((values["instalment"] or {}).values()):
            values["instalment"], per_year = {0: values["quarterly_instalment"]}, 4
        elif per_year not in (None, 12) and _is_part_of_year(values, opening):
            if per_year != self._count_due(values, tariff, opening):
                raise Refused(
                    "Der Vertrag läuft nicht das ganze Jahr. Gilt die Anzahl für ein ganzes? Bitte "
                    "lassen Sie die Zelle leer und nennen Sie die gezahlten Abschläge in Euro.",
                    field="instalments_per_year",
                )
            per_year = None
        if per_year is not None:
            values["terms"]["instalments_per_year"] = int(per_year)
        stated = {y: v for y, v in sorted((values["instalment"] or {}).items()) if v is not None}
        by_year = {y or year: amount for y, amount in stated.items()}
        earlier = [y for y in by_year if y <= year]
        has_changed = 0 in stated and stated[0] != by_year[year]
        values["paid_instalment"] = by_year[max(earlier)] if earlier and not has_changed else None
        values["instalment"] = values["next_instalment"] or by_year.get(max(by_year, default=0))
        paid = self._stated_as_paid(values, year)
        if paid == ALL_PAID:
            values["derived"].add("instalments_paid")
            amount = values["paid_instalment"]
            paid = None if amount is None else amount * self._count_due(values, tariff, opening)
            if paid is None and values["instalment"]:
                values["remarks"].append(
                    f"Welcher Abschlag {year} galt, ist nicht eindeutig. Bitte tragen Sie die "
                    "gezahlten Abschläge am Vertrag ein."
                )
        values["instalments_paid"] = paid

    def _stated_as_paid(self, values: Values, year: int) -> Decimal | str | None:
        """What a sheet about an earlier year calls paid went into that year's bill."""
        cells = {
            y: paid for y, paid in (values["instalments_paid"] or {}).items() if paid is not None
        }
        headings = self._table.headings_of("instalments_paid")
        is_past = self._title_year == year - 1 and headings and not any(h.mapped for h in headings)
        paid = _of_year(cells, year, year - 1 if is_past and cells.get(0) != ALL_PAID else year)
        if paid is None and any(cells.values()):
            values["remarks"].append(
                f"Die gezahlten Abschläge gehören laut Titel oder Überschrift nicht zu {year} und "
                "bleiben weg."
            )
        if (
            isinstance(paid, Decimal)
            and paid in range(1, 13)
            and paid < (values["instalment"] or 0)
        ):
            raise Refused(
                f"„{german.number(paid)}“ ist wohl die Anzahl der Abschläge. Erwartet wird ihre "
                "Summe in Euro, oder „alle“.",
                field=headings[0].text if headings else "instalments_paid",
            )
        return paid

    def _check_balance(self, values: Values, billed_until: date | None) -> None:
        """A sheet's "Saldo" may be the result of the very bill that is now made here."""
        headings, balance = self._table.headings_of("opening_balance"), values["opening_balance"]
        if not balance or not headings or headings[0].mapped:
            return
        text, gross, paid = headings[0].text, values["compare_gross"], values["instalments_paid"]
        if _BROUGHT_FORWARD.search(text):
            return
        is_result = (
            gross is not None and paid is not None and abs(abs(gross - paid) - abs(balance)) < 1
        )
        if is_result or (billed_until and wording_of(text).year > billed_until.year):
            values["opening_balance"] = None
            values["remarks"].append(
                f"„{text}“ ist das Ergebnis des Jahres, das hier abgerechnet wird, und bleibt weg. "
                "Ist es eine ältere Schuld, ordnen Sie die Spalte ausdrücklich „Anfangssaldo“ zu."
            )

    def _count_due(self, values: Values, tariff: Tariff, opening: Opening) -> int:
        """The instalments of the first billing year that fell due before the import."""
        if tariff.pk not in self._terms:
            self._terms[tariff.pk] = expected_terms(tariff, None)
        terms, today = self._terms[tariff.pk].changed(values["terms"]), self._run.today
        if not terms.instalments_per_year:
            return 0
        rhythm = Rhythm(terms.instalment_day, terms.instalments_per_year, opening.year.first.month)
        end = min(today - DAY, values["supply_end"] or date.max)
        if next(rhythm.days(opening.year.last + DAY)) <= end:
            self._run.note(
                f"Als gezahlt gelten die Abschläge bis zum {german.day(opening.year.last)}. "
                "Was die Kunden seitdem gezahlt haben, buchen Sie als Zahlung oder per Kontoauszug."
            )
        last = min(end, opening.year.last)
        return len(list(takewhile(lambda day: day <= last, rhythm.days(opening.first))))

    def _read_comparison(self, row: Row, opening: Opening) -> None:
        values, year = row.values, opening.year.last.year
        unnamed = self._title_year if self._title_year == year - 1 else year
        values["compare_gross"] = _of_year(values["compare_gross"], year, unnamed)
        uses = {}
        for named, amount in (values["use"] or {}).items():
            unit = (
                self._table.unit("use", row, named) or values["unit"] or self._table.preset("unit")
            )
            unit = unit or next((read.unit for read in values["readings"]), "")
            if amount is not None and amount >= 0 and unit in units.KWH_PER:
                uses[named or unnamed] = min(int(units.amount(amount, unit)), 2_000_000_000)
        values["compare_kwh"] = uses.get(year) if values["compare_gross"] is not None else None
        if uses.get(year):
            _check_use(values, uses[year], opening, values["unit"] or self._table.preset("unit"))
        if (last_year := values["last_year_kwh"]) is not None:
            unit = self._table.unit("last_year_kwh", row) or "kWh"
            values["last_year_kwh"] = int(rounded(units.convert(last_year, unit, "kWh"), 0))
        elif uses.get(year - 1) and not opening.is_new:
            values["last_year_kwh"] = uses[year - 1]
            values["derived"].add("last_year_kwh")


def _is_part_of_year(values: Values, opening: Opening) -> bool:
    ends_early = (values["supply_end"] or date.max) < opening.year.last
    return bool(ends_early or values["supply_start"] > opening.year.first)


def _check_use(values: Values, stated_kwh: int, opening: Opening, unit: str | None) -> None:
    """Where the sheet's own figure differs, it hides an exchange, a factor or another unit."""
    reads = {read.day: read for read in values["readings"]}
    last = min(opening.year.last, values["supply_end"] or date.max)
    ends = [reads[day] for day in (opening.first - DAY, last) if day in reads]
    if len(ends) < 2 or any((read.unit or unit) not in units.KWH_PER for read in ends):
        return
    before, after = (units.amount(read.value, read.unit or unit or "") for read in ends)
    if abs(after - before - stated_kwh) > max(10, stated_kwh // 100):
        values["remarks"].append(
            f"Die Tabelle nennt {german.number(stated_kwh)} kWh Verbrauch, die Stände ergeben "
            f"{german.number(after - before)} kWh. Abgerechnet werden die Stände."
        )


def _of_year(
    by_year: dict[int, Decimal | str] | None, year: int, unnamed: int | None
) -> Decimal | str | None:
    """The value for that year. `unnamed` is the year of a heading that names none."""
    values = {
        named or unnamed: value for named, value in (by_year or {}).items() if value is not None
    }
    return values.get(year)


def _read_term(values: Values) -> None:
    """Leaves dates in the two ends, and in `terms` what the words there say."""
    words = [
        text
        for key in ("first_term_end", "supply_end", "term")
        if isinstance(text := values[key], str)
    ]
    for key in ("first_term_end", "supply_end"):
        values[key] = None if isinstance(values[key], str) else values[key]
    if (term := values["term"]) and not (values["first_term_end"] or means_open_ended(term)):
        if (years := _YEARS.fullmatch(term)) and 0 < int(years[1]) <= 30:
            values["first_term_end"] = (
                months_later(values["supply_start"], 12 * int(years[1])) - DAY
            )
            values["derived"].add("first_term_end")
        else:
            values["remarks"].append(f"Die Laufzeit „{term}“ wurde nicht übernommen.")
    said = "" if values["first_term_end"] else " ".join(words)
    try:
        values["terms"] = read_term(said, values["notice"] or "")
    except Refused as refusal:
        values["terms"] = read_term(said, "")
        values["remarks"].append(refusal.message)
