"""Mandates, the latest direct debits, and a statement with what a clerk meets in one."""

import csv
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from stdnum import iban

from billing.account.models import OpenItem
from contracts.models import Contract
from core import german
from core.chunks import chunks
from core.imports.operations import import_file
from core.workdays import TARGET, add_working_days
from customers.mandates.operations import NewMandate, grant_all
from customers.mandates.rules import earliest_collection_day
from networks.models import Supplier
from office.demo.stage import Demo
from payments.batches.operations import mark_submitted
from payments.debits.models import DebitBatch
from payments.debits.operations import NothingToCollect, create_batch
from payments.debits.queries import claims_in_collection
from payments.statements.importer import BankImporter

_HEADING = ("Buchungstag", "Name", "IBAN", "Buchungstext", "Verwendungszweck", "Betrag")
_A_MONTH = timedelta(days=35)
_FEE = Decimal("3.00")
_Row = tuple[date, str, str, str, str, Decimal]


def collect_and_reconcile(demo: Demo) -> None:
    """The last supplier's batch still waits to go to the bank."""
    _grant_mandates(demo)
    *collected, waiting = Supplier.objects.order_by("pk")
    day = add_working_days(demo.today, -3, TARGET)
    for supplier in collected:
        with suppress(NothingToCollect):
            created_on = add_working_days(day, -2, TARGET)
            batch = create_batch(supplier, collection_day=day, today=created_on, actor=None)
            mark_submitted(batch, today=created_on, actor=demo.clerk)
            _import(demo, supplier, [*_debits(demo, batch), *_transfers(demo, supplier, day)])
    with suppress(NothingToCollect):
        day = add_working_days(earliest_collection_day(demo.today), 2, TARGET)
        create_batch(waiting, collection_day=day, today=demo.today, actor=None)


def _invented_iban(customer_id: int) -> str:
    account = f"99999999{7_100_000 + 37 * customer_id:010}"
    return f"DE{iban.calc_check_digits(f'DE00{account}')}{account}"


def _grant_mandates(demo: Demo) -> None:
    """To four customers in five."""
    first_day = date(demo.billed_year, 1, 1)
    for ids in chunks(pk for index, pk in enumerate(demo.contract_ids) if index % 5 != 3):
        rows = Contract.objects.filter(pk__in=ids).values_list(
            "customer_id", "supply_point__network__supplier_id", "customer__name", "signed_on"
        )
        mandates = []
        for pk, supplier_id, name, signed_on in rows:
            day = signed_on or first_day
            account, used = _invented_iban(pk), max(day, demo.today - _A_MONTH)
            mandates.append(NewMandate(pk, supplier_id, name, account, day, last_used_on=used))
        grant_all(mandates, today=demo.today, actor=None)


def _debits(demo: Demo, batch: DebitBatch) -> Iterator[_Row]:
    """The batch's total, and one debit that comes back."""
    yield batch.day, "", "", "SAMMEL-LS-EINZUG", f"KREF+{batch.reference}", batch.total
    if batch.count > 3 and (item := batch.items.last()):
        reason = "KONTO AUFGELOEST" if batch.supplier_id % 2 else "KEINE DECKUNG"
        text = f"EREF+{item.end_to_end_id} SVWZ+{reason} {item.purpose}"
        day = add_working_days(batch.day, 2, TARGET)
        yield day, item.holder, item.iban, "LS RUECKBELASTUNG", text, -item.amount - _FEE
        demo.contract_ids.remove(item.contract_id)


def _transfers(demo: Demo, supplier: Supplier, day: date) -> Iterator[_Row]:
    """The first payer names no contract; the others are matched by their number."""
    items = OpenItem.objects.claims().filter(supplier=supplier, due_date__lte=day)
    items = items.exclude(pk__in=claims_in_collection()).exclude(contract__in=demo.debtor_ids)
    for index, item in enumerate(items.select_related("contract__customer").order_by("pk")[:5]):
        contract, customer = item.contract, item.contract.customer
        text = f"Abschlag Vertrag {contract.number}" if index else "Heizung"
        yield day, customer.name, _invented_iban(customer.pk), "GUTSCHRIFT", text, item.amount
        if not index and contract.pk in demo.contract_ids:
            demo.contract_ids.remove(contract.pk)
    yield day, "Musterbank", "", "ENTGELT", "Kontoführung", Decimal("-12.90")


def _import(demo: Demo, supplier: Supplier, rows: list[_Row]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"Umsaetze_{supplier.iban}.csv")
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=";")
            writer.writerow(_HEADING)
            writer.writerows((german.day(r[0]), *r[1:5], german.number(r[5], 2)) for r in rows)
        import_file(BankImporter(), path, actor=None, today=demo.today)
