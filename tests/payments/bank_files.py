"""What the bank would report about our batches, and a way to import it."""

import tempfile
from decimal import Decimal
from pathlib import Path

from core.imports.operations import import_file
from core.jobs import run_pending
from payments.statements.importer import BankImporter
from tests.payments.camt_files import camt, detail, entry


def _debit_detail(item, amount=None, **more):
    return detail(
        amount,
        purpose=item.purpose,
        name=item.holder,
        iban=item.iban,
        mandate=item.mandate.reference,
        **{"end_to_end": item.end_to_end_id, **more},
    )


def batch_entry(batch, *, itemised=False):
    items = batch.items.select_related("mandate") if itemised else ()
    details = (_debit_detail(item, item.amount) for item in items)
    return entry(batch.total, *details, day=batch.day, batch=batch.reference, text="SAMMELEINZUG")


def return_entry(item, *, day, reason="AM04", fee=Decimal("3.00"), **more):
    returned = _debit_detail(item, original=item.amount, fee=fee, reason=reason, **more)
    return entry(-item.amount - fee, returned, day=day)


def camt_for_batch(batch, *, itemised=False):
    kind = "054" if itemised else "053"
    return camt(batch_entry(batch, itemised=itemised), account=batch.supplier.iban, kind=kind)


def camt_for_return(item, **more):
    return camt(return_entry(item, **more), account=item.batch.supplier.iban)


def camt_for_transfer(supplier, *, amount, day, purpose, name="Erika Beispiel", iban=""):
    transfer = entry(amount, detail(purpose=purpose, name=name, iban=iban), day=day)
    return camt(transfer, account=supplier.iban)


def import_bank(content, *, today, actor=None, **options):
    """Also runs the jobs that write the letters."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "auszug")
        path.write_bytes(content)
        result = import_file(BankImporter(), path, actor=actor, today=today, **options)
    run_pending()
    return result
