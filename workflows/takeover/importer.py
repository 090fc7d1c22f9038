"""Reads a contract sheet in chunks, and keeps nothing of a row that any step refuses."""

from collections.abc import Iterable
from datetime import date

from django.urls import reverse

from billing.account.models import Entry
from billing.instalments.models import Plan
from contracts.models import AgreedPrice, Conditions, Contract, Takeover
from core import german
from core.imports.importer import Importer, Run
from core.imports.lookups import without_zeros
from core.models import Actor
from core.rights import Right
from core.tables import Column, Row, Table
from core.tables.questions import Question
from customers.models import Customer, Mandate
from meters.table_imports import storing
from meters.table_imports.fittings import CONFIRM_OVERFLOW
from meters.table_imports.readings import note_doubtful
from networks.models import SupplyPoint
from tariffs.engine.terms import UNITS
from tariffs.models import TariffVersion
from workflows.takeover.accounts import take_balances, take_instalments
from workflows.takeover.columns import COLUMNS, base_price_column
from workflows.takeover.items import Item
from workflows.takeover.mandates import take_mandates
from workflows.takeover.metering import take_meters
from workflows.takeover.parties import take_customers, take_supply_points
from workflows.takeover.questions import Questions
from workflows.takeover.running import take_contracts
from workflows.takeover.sheet import Sheet

_STEPS = (
    take_customers,
    take_supply_points,
    take_contracts,
    take_meters,
    take_mandates,
    take_balances,
    take_instalments,
)


def _by_supply_point(row: Row) -> tuple[str, int]:
    return without_zeros(row["supply_point"] or row["contract"]), row["supply_start"].toordinal()


class ContractImporter(Importer):
    key = "vertraege"
    title = "Verträge"
    description = (
        "Laufende Verträge mit Kunden und Abnahmestellen, eine Zeile je Vertrag. "
        "Zähler, Stände, Abschlag, Saldo und Lastschriftmandat dürfen in derselben Zeile stehen."
    )
    right = Right.CUSTOMERS
    order = 10
    columns = COLUMNS
    switches = (CONFIRM_OVERFLOW,)
    records = (
        *(Customer, SupplyPoint, Contract, Conditions, Takeover, AgreedPrice),
        *(*storing.RECORDS, Mandate, Plan, Entry),
    )

    def all_columns(self) -> tuple[Column, ...]:
        versions = TariffVersion.objects.only("definition")
        units: dict[str, set[str]] = {}
        for one in (c for version in versions for c in version.terms.components if c.has_own_base):
            units.setdefault(one.code, set()).add(UNITS[one.unit].printed)
        return (*COLUMNS, *(base_price_column(code, units[code]) for code in sorted(units)))

    def questions(self, table: Table, *, actor: Actor, today: date) -> Iterable[Question]:
        return Questions(table, actor=actor, today=today)

    def load(self, run: Run) -> None:
        sheet = Sheet(run)
        completed = doubtful = 0
        for chunk in run.sorted_chunks(_by_supply_point, 500, sheet.prepare):
            items = [Item(row, sheet.tariffs.find(row["tariff"])) for row in chunk]
            for item in _take(run, items):
                run.created += item.is_new or item.is_completed
                run.unchanged += not (item.is_new or item.is_completed)
                completed += item.is_completed and not item.is_new
                doubtful += item.doubtful
                for remark in (*item["remarks"], *item.remarks):
                    run.skip(item.row.number, remark)
        if completed and not run.change_count:
            count = german.counted(completed, "Zeile ergänzt", "Zeilen ergänzen")
            run.note(f"{count} einen schon erfassten Vertrag.")
        if run.created:
            _note_numbers(run)
        if doubtful:
            note_doubtful(run, doubtful)
        run.link("Zu den Verträgen", reverse("contracts:contracts"))
        if not run.table.has("number"):
            run.link("Zähler importieren", reverse("core:import-upload", args=["zaehler"]))


def _note_numbers(run: Run) -> None:
    if not run.table.has("contract"):
        run.note("Die Spalte „Vertragsnummer“ fehlt, die Verträge werden nummeriert.")
    for key in ("customer", "supply_point"):
        if not run.table.has(key):
            run.note(f"Die Spalte „{run.table.heading(key)}“ fehlt, es gilt die Vertragsnummer.")


def _take(run: Run, items: list[Item]) -> list[Item]:
    """Once a step refuses rows, the earlier steps are undone and the others start again."""
    while items:
        with run.savepoint() as attempt:
            for step in _STEPS:
                step(run, items)
                if any(item.refusal for item in items):
                    attempt.undo = True
                    break
            else:
                return items
        for item in items:
            if item.refusal:
                run.refuse(item.row.number, item.refusal)
        items = [Item(item.row, item.tariff) for item in items if not item.refusal]
    return []
