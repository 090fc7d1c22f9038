from collections import Counter
from collections.abc import Hashable, Sequence
from decimal import Decimal

from django.urls import reverse
from simple_history.utils import bulk_create_with_history

from billing.account import ledger
from billing.one_offs import operations
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from core import tables
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.rights import Right


class OneOffImporter(Importer):
    key = "einmalposten"
    title = "Einmalposten"
    description = (
        "Gebühren, Netzwasser, Entlastungsbeträge und andere Posten für die nächste Rechnung "
        "eines Vertrags. Eine Gutschrift hat einen negativen Preis."
    )
    right = Right.BILLING
    order = 60
    columns = (
        tables.identifier("contract", "Vertragsnummer", "Vertrag", required=True, example="V-1001"),
        tables.text(
            "label", "Bezeichnung", "Text", required=True, max_length=200, example="Gebühr"
        ),
        tables.day("service_date", "Leistungsdatum", "Datum", required=True, example="30.06.2025"),
        tables.number("quantity", "Menge", "Anzahl", places=3, example="1"),
        tables.text("unit", "Einheit", max_length=20, example="Stück"),
        tables.number(
            "price", "Nettopreis", "Preis", "Betrag", "Netto", places=6, required=True, example="25"
        ),
        tables.number(
            "vat_rate", "Umsatzsteuer %", "Umsatzsteuer", "Steuersatz", "USt", "MwSt",
            places=2, required=True, example="19",
        ),
    )  # fmt: skip

    def load(self, run: Run) -> None:
        rates = operations.known_vat_rates()
        for rows in run.sorted_chunks(lambda row: (row["contract"], row.number), 500):
            self._load_chunk(run, rows, rates)
        run.link("Offene Einmalposten", f"{reverse('billing:one-offs')}?open=ja")

    def _load_chunk(self, run: Run, rows: Sequence[tables.Row], rates: set[Decimal]) -> None:
        """A row that the file holds twice is two lines, but the same file twice adds none."""
        contracts = run.visible(Contract.objects.filter(number__in={r["contract"] for r in rows}))
        ids = dict(contracts.values_list("number", "pk"))
        ledger.lock(ids.values())
        stored = Counter(map(_identity, OneOffLine.objects.filter(contract_id__in=ids.values())))
        new = []
        for row in rows:
            try:
                line = _line(row, ids)
                operations.check(line, rates)
            except Refused as refusal:
                run.reject(row.number, refusal.message, column=refusal.field)
                continue
            if stored[_identity(line)]:
                stored[_identity(line)] -= 1
                run.unchanged += 1
            else:
                new.append(line)
        bulk_create_with_history(new, OneOffLine, default_user=run.actor)
        run.created += len(new)


def _line(row: tables.Row, contract_ids: dict[str, int]) -> OneOffLine:
    if row["contract"] not in contract_ids:
        raise Refused(f"Den Vertrag {row['contract']} gibt es nicht.", field="contract")
    return OneOffLine(
        contract_id=contract_ids[row["contract"]],
        label=row["label"],
        service_date=row["service_date"],
        quantity=Decimal(1) if row["quantity"] is None else row["quantity"],
        unit=row["unit"] or "",
        price=row["price"],
        vat_rate=row["vat_rate"],
    )


def _identity(line: OneOffLine) -> Hashable:
    return line.contract_id, line.label, line.service_date, line.quantity, line.price, line.vat_rate
