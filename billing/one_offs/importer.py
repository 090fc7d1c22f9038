from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from decimal import Decimal

from django.urls import reverse
from simple_history.utils import bulk_create_with_history

from billing.account import ledger
from billing.one_offs import operations
from billing.one_offs.models import OneOffLine
from contracts.models import Contract
from core import german, tables
from core.errors import Refused
from core.imports.importer import Importer, Run
from core.imports.lookups import by_number, without_zeros
from core.money import rounded, trimmed
from core.rights import Right
from core.tables.units import unit_named

_PER = ("kWh", "MWh", "m³", "kW", "m²")
_PRICE_UNITS = ("€", "ct", *(f"{money}/{unit}" for money in ("€", "ct") for unit in _PER))
_FIGURES = {"quantity": "Menge", "price": "Nettopreis", "vat_rate": "Umsatzsteuer %"}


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
        tables.identifier(
            "contract", "Vertragsnummer", "Vertrag", also=("Vertragskonto", "Vertr.-Nr."),
            required=True, example="V-1001",
        ),
        tables.text(
            "label", "Bezeichnung", "Text", required=True, max_length=200, example="Gebühr",
            also=("Beschreibung", "Posten", "Position", "Rechnungstext", "Buchungstext", "Grund"),
        ),
        tables.day(
            "service_date", "Leistungsdatum", "Datum", required=True, example="30.06.2025",
            also=("Leistungstag", "Tag", "Ausgeführt am", "Belegdatum"),
        ),
        tables.number(
            "quantity", "Menge", "Anzahl", also=("Stückzahl",), places=3, any_unit=True, example="1"
        ),
        tables.text("unit", "Einheit", also=("Mengeneinheit",), max_length=20, example="Stück"),
        tables.number(
            "price", "Nettopreis", "Preis", places=6, units=_PRICE_UNITS, required=True,
            unless=("total",), example="25", hint="Je Einheit, in € oder ct",
            also=("Einzelpreis", "Stückpreis", "Preis je Einheit", "Preis pro Einheit", "EP"),
            fillers=frozenset({"netto", "je", "pro", "einheit", "stueck"}),
            doubt=tables.Doubt(("Betrag", "Netto", "Nettobetrag"), ("total",), "quantity"),
        ),
        tables.number(
            "total", "Gesamtbetrag netto", places=2, units=["€"], in_template=False,
            also=("Gesamtpreis", "Gesamt netto", "Summe netto", "Nettosumme"),
            fillers=frozenset({"netto"}), hint="Menge mal Preis; gilt, wo der Preis fehlt",
        ),
        tables.number(
            "vat_rate", "Umsatzsteuer %", "Steuersatz", "USt", "MwSt", units=["%"],
            also=("USt-Satz", "MwSt-Satz", "Umsatzsteuersatz", "Mehrwertsteuer", "Steuer"),
            places=2, required=True, example="19",
        ),
    )  # fmt: skip
    records = (OneOffLine,)

    def load(self, run: Run) -> None:
        rates = operations.known_vat_rates()
        for rows in run.sorted_chunks(
            lambda row: (without_zeros(row["contract"]), row.number), 500
        ):
            self._load_chunk(run, rows, rates)
        run.link("Offene Einmalposten", f"{reverse('billing:one-offs')}?open=ja")

    def _load_chunk(self, run: Run, rows: Sequence[tables.Row], rates: set[Decimal]) -> None:
        """A row that the file holds twice is two lines, but the same file twice adds none."""
        contracts = run.visible(Contract.objects.only("number"))
        found = by_number(contracts, (row["contract"] for row in rows))
        ledger.lock({contract.pk for contract in found.values()})
        scope = OneOffLine.objects.filter(contract__in=[c.pk for c in found.values()])
        run.journal.claim(scope)
        stored = defaultdict(list)
        for line in scope.order_by("pk"):
            stored[_identity(line)].append(line)
        new = {}
        for row in rows:
            try:
                line = _line(run.table, row, found)
                operations.check(line, rates)
            except Refused as refusal:
                run.refuse(row.number, refusal)
                continue
            if stored[_identity(line)]:
                stored[_identity(line)].pop()
                run.unchanged += 1
            else:
                new[row.number] = line
        if run.updates:
            _correct(run, new, [line for lines in stored.values() for line in lines])
        bulk_create_with_history(list(new.values()), OneOffLine, default_user=run.actor)
        run.created += len(new)


def _correct(run: Run, new: dict[int, OneOffLine], unmatched: list[OneOffLine]) -> None:
    """Takes from `new` the rows that correct a line of the same contract, text and day."""
    alike = {_subject(line): line for line in unmatched}
    counts = Counter(map(_subject, unmatched))
    for number, line in list(new.items()):
        if (old := alike.pop(_subject(line), None)) is None:
            continue
        del new[number]
        try:
            if counts[_subject(line)] > 1:
                raise Refused(
                    "Mehrere Posten dieses Tages heißen so. Bitte ändern Sie ihn am Vertrag."
                )
            with run.savepoint():
                run.journal.keep(OneOffLine.objects.filter(pk=old.pk))
                for name, label in _FIGURES.items():
                    if (before := getattr(old, name)) != (after := getattr(line, name)):
                        run.changed(number, f"„{line.label}“", label, trimmed(before), after)
                        setattr(old, name, after)
                operations.save_line(old, actor=run.actor)
        except Refused as refusal:
            run.refuse(number, refusal)
        else:
            run.created += 1


def _line(table: tables.Table, row: tables.Row, contracts: dict[str, Contract]) -> OneOffLine:
    if row["contract"] not in contracts:
        raise Refused(f"Den Vertrag {row['contract']} gibt es nicht.", field="contract")
    quantity = Decimal(1) if row["quantity"] is None else row["quantity"]
    counted_in, unit = table.unit("quantity"), row["unit"] or table.unit("quantity")
    if counted_in and unit_named(unit) != counted_in:
        raise Refused(f"Die Menge ist in {counted_in} angegeben, nicht in {unit}.", field="unit")
    return OneOffLine(
        contract_id=contracts[row["contract"]].pk,
        label=row["label"],
        service_date=row["service_date"],
        quantity=quantity,
        unit=unit or table.unit("price").partition("/")[2],
        price=_price(table, row, quantity, unit),
        vat_rate=row["vat_rate"],
    )


def _price(table: tables.Table, row: tables.Row, quantity: Decimal, unit: str) -> Decimal:
    """In euros for each unit of the quantity."""
    total: Decimal | None = row["total"]
    if row["price"] is None and total is None:
        raise Refused("Die Angabe fehlt.", field="price" if table.has("price") else "total")
    if total is not None and row["price"] is None:
        price = trimmed(rounded(total / (quantity or 1), 6))
    else:
        money, per = (
            table.unit("price", row).partition("/")[0],
            table.unit("price").partition("/")[2],
        )
        if per and unit and unit_named(unit) != per:
            raise Refused(f"Der Preis gilt je {per}, die Menge zählt {unit}.", field="price")
        price = row["price"].scaleb(-2) if money == "ct" else row["price"]
        if price != rounded(price, 6):
            raise Refused("Der Preis hat in Euro mehr als 6 Nachkommastellen.", field="price")
    if total is not None and quantity and (product := rounded(quantity * price, 2)) != total:
        raise Refused(f"Menge mal Preis ergibt {german.euro(product)}.", field="total")
    return price


def _subject(line: OneOffLine) -> Hashable:
    return line.contract_id, line.label, line.service_date


def _identity(line: OneOffLine) -> Hashable:
    return line.contract_id, line.label, line.service_date, line.quantity, line.price, line.vat_rate
