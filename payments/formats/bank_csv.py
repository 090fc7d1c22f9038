"""The banks' CSV exports. Columns are found by their names, so one reader serves every bank."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from itertools import islice

from core import tables
from core.tables.cells import clean, day_evidence, number_evidence, shown
from payments.formats import reasons
from payments.formats.entries import (
    BadStatement,
    CutOff,
    Entry,
    Statement,
    UnknownFile,
    account_number,
    check_count,
    checked_amount,
    checked_day,
    is_iban,
    reference,
    tidy,
)
from payments.formats.text import folded, keyword_amount, keyword_fields

# Where a file has several of a column's names, the first one here wins.
_HEADINGS = {
    "account": "IBAN Auftragskonto|IBAN Kontoinhaber|Auftragskonto|Eigene IBAN",
    "booked": "Buchungstag|Buchungsdatum|Buchung|Datum",
    "value": "Valutadatum|Valuta|Wertstellung|Wertstellungsdatum|Wertstellung (Valuta)|Wert",
    "amount": "Betrag|Betrag (EUR)|Betrag in EUR|Umsatz|Umsatz in EUR|Umsatz (EUR)",
    "debit": "Soll|Ausgang|Belastung",
    "credit": "Haben|Eingang|Gutschrift",
    "side": "Soll/Haben|S/H|Soll/Haben-Kennzeichen",
    "currency": "Währung",
    "purpose": "Verwendungszweck|Vorgang/Verwendungszweck|Buchungsdetails|Buchungstext",
    "text": "Umsatzart|Vorgang|Buchungstext|Textschlüssel",
    "name": "Begünstigter/Zahlungspflichtiger|Name Zahlungsbeteiligter|Auftraggeber/Empfänger|"
    "Begünstigter/Auftraggeber|Auftraggeber/Begünstigter|Empfänger/Zahlungspflichtiger|Name",
    "payer": "Zahlungspflichtige*r|Zahlungspflichtiger|Auftraggeber",
    "payee": "Zahlungsempfänger*in|Zahlungsempfänger|Empfänger",
    "iban": "IBAN Zahlungsbeteiligter|Kontonummer/IBAN|IBAN/Kontonummer|ZahlungsempfängerIBAN|"
    "IBAN|Kontonummer",
    "end_to_end": "Kundenreferenz (End-to-End)|End-to-End-Referenz|Kundenreferenz",
    "mandate": "Mandatsreferenz",
    "batch": "Sammlerreferenz",
    "original": "Lastschrift Ursprungsbetrag",
    "fee": "Auslagenersatz Rücklastschrift|Fremde Gebühren",
    "status": "Status|Info",
}
_NAMES = {key: [folded(name) for name in names.split("|")] for key, names in _HEADINGS.items()}
_AMOUNT_KEYS = ("amount", "debit", "credit")
_MAX_TITLE_ROWS = 40
_PENDING = re.compile("VORGEMERKT|VORMERK|^OFFEN|AUSSTEHEND|NICHTGEBUCHT|PENDING")
_BALANCE = re.compile("(ALTER|NEUER|LETZTER)?KONTOSTAND|(ANFANGS|END)?SALDO|SUMME|GESAMT|TOTAL")
_WITH_CENTS = re.compile(r"[.,][0-9]{2}(?![0-9])")
_IBAN = re.compile(r"(?<![A-Z])[A-Z]{2}[0-9]{2}(?: ?[0-9]){12,26}")

_Rows = Iterator[tuple[int, list[tables.Cell]]]


@dataclass(frozen=True, slots=True)
class _Row:
    number: int
    cells: dict[str, tables.Cell]

    def __getitem__(self, key: str) -> str:
        return shown(self.cells.get(key, ""))


@dataclass
class _Account:
    entries: list[Entry] = field(default_factory=list)
    pending: int = 0


def parse(data: bytes, filename: str = "") -> list[Statement]:
    raw = tables.raw_rows(data)
    heading, positions, title = _heading(raw)
    rows = list(_rows(raw, heading, positions))
    _check_last_cell(data, rows)
    named = _IBAN.search(f"{title}|{filename}")
    default_account = account_number(named[0]) if named else ""
    numbers = {number_evidence(_amount_text(row[key])) for row in rows for key in _AMOUNT_KEYS}
    style = "en" if numbers & {"en", "en-grouped"} else "" if numbers == {"", "comma"} else "de"
    orders = {day_evidence(row[key]) for row in rows for key in ("booked", "value")} - {""}
    order = orders.pop() if len(orders) == 1 else ""
    accounts: dict[str, _Account] = {}
    for row in rows:
        key = account_number(row["account"]) or default_account
        account = accounts.setdefault(key, _Account())
        if _PENDING.search(folded(row["status"])) or _PENDING.search(folded(row["booked"])):
            account.pending += 1
            continue
        try:
            account.entries.append(_entry(row, style, order))
        except tables.BadValue as error:
            # The table reader's advice names options that a bank file has no use for.
            cause = error.message.partition(" Bitte wählen")[0]
            raise BadStatement(f"Zeile {row.number}: {cause}") from None
    return [
        Statement("CSV", key, tuple(account.entries), pending=account.pending)
        for key, account in (accounts or {default_account: _Account()}).items()
    ]


def _heading(rows: _Rows) -> tuple[list[str], dict[str, int], str]:
    """The heading's names, each known column's position, and the text above the heading."""
    title = ""
    for _, cells in islice(rows, _MAX_TITLE_ROWS):
        names = [folded(shown(cell)) for cell in cells]
        positions = {}
        for key, known in _NAMES.items():
            if found := [names.index(name) for name in known if name in names]:
                positions[key] = found[0]
        has_amount = "amount" in positions or {"debit", "credit"} <= positions.keys()
        if has_amount and {"booked", "purpose"} <= positions.keys():
            # Cooperative banks put S or H in a last column that has no name.
            if "amount" in positions and names[positions["amount"] + 1 :] == [""]:
                positions.setdefault("side", len(names) - 1)
            return names, positions, title
        title += "|".join(map(shown, cells)) + "|"
    raise UnknownFile("Eine Kopfzeile mit Buchungstag, Verwendungszweck und Betrag fehlt.")


def _rows(rows: _Rows, heading: list[str], positions: dict[str, int]) -> Iterator[_Row]:
    shortest = last = count = 0
    for number, cells in rows:
        filled = [folded(text) for cell in cells if (text := shown(cell))]
        row = _Row(number, {key: cells[at] for key, at in positions.items() if at < len(cells)})
        if _is_no_booking(row, filled) or filled == [name for name in heading if name]:
            continue
        if any(map(shown, cells[len(heading) :])):
            raise BadStatement(f"Zeile {number} hat mehr Spalten als die Kopfzeile.")
        shortest = min(shortest or len(heading), last or len(heading))
        last, count = len(cells), count + 1
        check_count(count)
        yield row
    named = max(at for at, name in enumerate(heading, 1) if name)
    if last < min(shortest, named):
        raise CutOff("Die letzte Zeile hat weniger Spalten als die übrigen.")


def _check_last_cell(data: bytes, rows: list[_Row]) -> None:
    """A cut within an unquoted last cell would turn 80,00 into 8, or "vorgemerkt" into booked."""
    if not rows:
        return
    *others, last = rows
    # Without its zero bytes, UTF-16 ends as any other encoding does.
    end = data[-200:].replace(b"\0", b"").decode("latin-1")
    for key in _AMOUNT_KEYS:
        text, earlier = last[key], [row[key] for row in others if row[key]]
        is_short = text and end.endswith(text) and not _WITH_CENTS.search(text)
        if is_short and earlier and all(map(_WITH_CENTS.search, earlier)):
            raise CutOff(f"Die Datei endet mitten im Betrag der Zeile {last.number}.")
    status = folded(last["status"])
    may_be_pending = status and any(w.startswith(status) for w in ("UMSATZVORGEMERK", "VORGEMERK"))
    if may_be_pending and end.endswith(last["status"]):
        raise CutOff(f"Die Datei endet mitten im Status der Zeile {last.number}.")


def _is_no_booking(row: _Row, filled: list[str]) -> bool:
    """Balances, sums and remarks, which banks and people put below the bookings."""
    if not filled or ({"ANFANGSSALDO", "ENDSALDO"} & set(filled) and len(filled) <= 5):
        return True
    if row["booked"][:1].isdigit() or row["account"][-1:].isdigit():
        return False
    has_amount = any(row[key] for key in _AMOUNT_KEYS)
    cut_account = len(filled) == 1 and re.fullmatch("[A-Z]{2}[0-9]*", filled[0])
    return bool(_BALANCE.match(filled[0])) or not (has_amount or cut_account)


def _amount_text(text: str) -> str:
    return re.sub(r"\s*(?:EUR|€)\s*|\s*[SH]$", "", text)


def _amount(row: _Row, key: str, style: str) -> Decimal | None:
    cell = row.cells.get(key, "")
    if not isinstance(cell, Decimal):
        text = _amount_text(row[key])
        if not text:
            return None
        if text.startswith("(") and text.endswith(")"):
            text = "-" + text[1:-1]
        cell = tables.parse_number(text, style)
    return checked_amount(cell, f"Zeile {row.number}")


def _signed_amount(row: _Row, style: str) -> Decimal:
    amount = _amount(row, "amount", style)
    if amount is None:
        debit, credit = _amount(row, "debit", style), _amount(row, "credit", style)
        if debit is None and credit is None:
            raise BadStatement(f"Zeile {row.number}: Der Betrag fehlt.")
        return (credit or Decimal(0)) - abs(debit or Decimal(0))
    marks = (row["side"].upper(), row["amount"][-1:])
    return -abs(amount) if {"S", "SOLL"} & set(marks) else amount


def _day(row: _Row, key: str, order: str) -> date | None:
    if not row[key]:
        return None
    day = tables.parse_day(row.cells[key], order)
    return checked_day(day.year, day.month, day.day, f"Zeile {row.number}")


def _entry(row: _Row, style: str, order: str) -> Entry:
    booked_on = _day(row, "booked", order)
    if booked_on is None:
        raise BadStatement(f"Zeile {row.number}: Der Buchungstag fehlt.")
    amount = _signed_amount(row, style)
    fields = keyword_fields(clean(row["purpose"]))
    purpose = tidy(f"{fields['']} {fields.get('SVWZ', '')}")
    ibans = [account_number(text) for text in (row["iban"], fields.get("IBAN", ""))]
    currency = folded(row["currency"])[:3] or "EUR"
    entry = Entry(
        booked_on=booked_on,
        value_on=None if re.match(r"(29|30)\.0?2\.", row["value"]) else _day(row, "value", order),
        amount=amount,
        currency=currency,
        name=tidy(row["name"] or row["payer" if amount > 0 else "payee"], 140),
        iban=next(filter(is_iban, ibans), ""),
        purpose=purpose,
        booking_text=tidy(row["text"], 500) if row["text"] != row["purpose"] else "",
        end_to_end_id=reference(row["end_to_end"] or fields.get("EREF", "")),
        mandate_reference=reference(row["mandate"] or fields.get("MREF", "")),
        batch_reference=reference(row["batch"] or fields.get("KREF", "")),
    )
    original = _amount(row, "original", style) or keyword_amount(fields.get("OAMT", ""))
    # Without an account or a reference, it is only the bank's fee for a return.
    is_debtors = amount < 0 and (entry.iban or entry.mandate_reference or entry.end_to_end_id)
    by_purpose = is_debtors and reasons.names_returned_debit(purpose)
    if not (original or by_purpose or reasons.means_return(row["text"])):
        return entry
    fee = _amount(row, "fee", style) or keyword_amount(fields.get("COAM", ""))
    return replace(
        entry,
        is_return=True,
        return_code=reasons.return_code(text=purpose),
        original_amount=abs(original) if original else None,
        fee=abs(fee) if fee else None,
    )
