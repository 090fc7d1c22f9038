"""Reads a contract sheet in chunks, and keeps nothing of a row that any step refuses."""

from collections import defaultdict

from django.db import transaction
from django.urls import reverse

from core import german
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.imports.lookups import without_zeros
from core.rights import Right
from core.tables import Column, Row
from core.tables.cells import folded
from meters.table_imports.fittings import CONFIRM_OVERFLOW
from tariffs.engine.terms import UNITS
from tariffs.models import Tariff, TariffVersion
from workflows.takeover.accounts import take_balances, take_instalments
from workflows.takeover.columns import COLUMNS, base_price_column
from workflows.takeover.items import Item
from workflows.takeover.mandates import take_mandates
from workflows.takeover.metering import take_meters
from workflows.takeover.parties import take_customers, take_supply_points
from workflows.takeover.running import take_contracts

_STEPS = (
    take_customers,
    take_supply_points,
    take_contracts,
    take_meters,
    take_mandates,
    take_balances,
    take_instalments,
)
_TARIFFS_NAMED = 8


class UnknownTariff(Refused):
    pass


class _Tariffs:
    """The user's tariffs by code, or by name where just one has it."""

    def __init__(self, run: Run) -> None:
        rows = Tariff.objects.select_related("network").prefetch_related("versions")
        tariffs = list(run.visible(rows.order_by("code")))
        self._by_code = {tariff.code: tariff for tariff in tariffs}
        self._alike = defaultdict(set)
        for tariff in tariffs:
            self._alike[folded(tariff.code)].add(tariff)
            self._alike[folded(tariff.name)].add(tariff)

    def find(self, text: str) -> Tariff:
        if text in self._by_code:
            return self._by_code[text]
        alike = self._alike.get(folded(text), set())
        if len(alike) == 1:
            return next(iter(alike))
        codes = sorted(tariff.code for tariff in alike) or list(self._by_code)
        more = " und weitere" if len(codes) > _TARIFFS_NAMED else ""
        offer = f"Es gibt {', '.join(codes[:_TARIFFS_NAMED])}{more}."
        raise UnknownTariff(
            f"Der Tarif „{text}“ ist {'nicht eindeutig' if alike else 'unbekannt'}. "
            f"{offer if codes else 'Bitte legen Sie zuerst einen Tarif an.'}"
        )


def _by_supply_point(row: Row) -> tuple[str, int]:
    return without_zeros(row["supply_point"] or row["contract"]), row["supply_start"].toordinal()


class ContractImporter(Importer):
    key = "vertraege"
    title = "Verträge"
    description = (
        "Laufende Verträge mit Kunden und Abnahmestellen, eine Zeile je Vertrag. "
        "Zähler, Abschlag, Saldo und Lastschriftmandat dürfen in derselben Zeile stehen."
    )
    right = Right.CUSTOMERS
    order = 10
    columns = COLUMNS
    switches = (CONFIRM_OVERFLOW,)

    def all_columns(self) -> tuple[Column, ...]:
        versions = TariffVersion.objects.only("definition")
        units: dict[str, set[str]] = {}
        for one in (c for version in versions for c in version.terms.components if c.has_own_base):
            units.setdefault(one.code, set()).add(UNITS[one.unit].printed)
        return (*COLUMNS, *(base_price_column(code, units[code]) for code in sorted(units)))

    def load(self, run: Run) -> None:
        tariffs = _Tariffs(run)
        completed = 0
        for chunk in run.sorted_chunks(_by_supply_point, 500):
            items = []
            for row in chunk:
                if row["flow"] and run.table.unit("flow") == "m³/h":
                    row.values["flow"] *= 1000
                try:
                    items.append(Item(row, tariffs.find(row["tariff"])))
                except UnknownTariff as refusal:
                    run.reject(row.number, refusal.message, "tariff")
            for item in _take(run, items):
                run.created += item.is_new or item.is_completed
                run.unchanged += not (item.is_new or item.is_completed)
                completed += item.is_completed and not item.is_new
                for remark in item.remarks:
                    run.skip(item.row.number, remark)
        if completed:
            count = german.counted(completed, "Zeile ergänzt", "Zeilen ergänzen")
            run.note(f"{count} einen schon erfassten Vertrag.")
        for key in ("customer", "supply_point"):
            if run.created and not run.table.has(key):
                run.note(
                    f"Die Spalte „{run.table.heading(key)}“ fehlt, es gilt die Vertragsnummer."
                )
        run.link("Zu den Verträgen", reverse("contracts:contracts"))
        run.link("Zähler importieren", reverse("core:import-upload", args=["zaehler"]))


def _take(run: Run, items: list[Item]) -> list[Item]:
    """Once a step refuses rows, the earlier steps are undone and the others start again."""
    while items:
        with transaction.atomic():
            for step in _STEPS:
                step(run, items)
                if any(item.refusal for item in items):
                    transaction.set_rollback(True)
                    break
            else:
                return items
        for item in items:
            if item.refusal:
                run.reject(item.row.number, item.refusal.message, item.refusal.field)
        items = [Item(item.row, item.tariff) for item in items if not item.refusal]
    return []
