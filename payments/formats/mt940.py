"""SWIFT MT940, with field 86 as German banks structure it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from payments.formats import reasons
from payments.formats.entries import (
    BadStatement,
    CutOff,
    Entry,
    Statement,
    account_number,
    check_count,
    checked_amount,
    checked_day,
    reference,
    tidy,
)
from payments.formats.text import keyword_amount, keyword_fields

_TAG = re.compile(r":([0-9]{2}[A-Z]?|NS):")
_AMOUNT = r"(?P<amount>[0-9]{1,15},[0-9]{0,3})"
_BALANCE = re.compile(rf"(?P<mark>[CD])[0-9]{{6}}(?P<currency>[A-Z]{{3}}){_AMOUNT}")
_BOOKING = re.compile(
    r"(?P<value>[0-9]{6})(?P<booked>[0-9]{4})?(?P<mark>R?[CD])[A-Z]?"
    rf"{_AMOUNT} *[NFS][A-Z0-9 ]{{3}}(?P<customer>.*?)(?://(?P<bank>.*))?"
)
_PURPOSE_KEYS = [str(key) for key in (*range(20, 30), *range(60, 64))]


@dataclass(frozen=True, slots=True)
class _Field:
    tag: str
    lines: list[str]
    where: str


def recognises(text: str) -> bool:
    return re.search(r"(?:^|[\r\n]|@@|\{4:)[ \t]*:20:", text[:2000]) is not None


def parse(text: str) -> list[Statement]:
    groups: list[list[_Field]] = []
    bookings = 0
    for field in _fields(text):
        if field.tag == "20" or not groups:
            groups.append([])
        groups[-1].append(field)
        bookings += field.tag == "61"
        check_count(bookings)
    if not groups:
        raise CutOff("Die Datei endet vor dem ersten Auszug.")
    return [_statement(fields) for fields in groups]


def _fields(text: str) -> Iterator[_Field]:
    current = None
    lines = re.split(r"\r\n|[\r\n]|@@|\{4:", text)
    for number, line in enumerate(lines, 1):
        if tag := _TAG.match(line.lstrip()):
            if current:
                yield current
            current = _Field(tag[1], [line.lstrip()[tag.end() :]], f"Zeile {number}")
        elif current and current.tag in ("61", "86"):
            current.lines.append(line)
        elif number == len(lines) and line.startswith(":"):
            raise CutOff("Die Datei endet mitten in einem Feld.")
    if current:
        yield current


def _statement(fields: list[_Field]) -> Statement:
    first = {field.tag[:2]: field for field in reversed(fields)}
    if "34" in first and "60" not in first:
        raise BadStatement(
            "Die Datei ist eine Vormerkliste (MT942). Bitte laden Sie den Tagesauszug (MT940)."
        )
    for tag, missing in (("25", "das Konto"), ("60", "der Anfangssaldo"), ("62", "der Endsaldo")):
        if tag not in first:
            raise CutOff(f"Dem Auszug ab {fields[0].where} fehlt {missing} (Feld :{tag}:).")
    opening, currency = _balance(first["60"])
    entries: list[Entry] = []
    previous = ""
    for field in fields:
        if field.tag == "61":
            entries.append(_booking(field, currency))
        elif field.tag == "86" and previous == "61":
            entries[-1] = _described(entries[-1], field.lines)
        if field.tag != "NS":
            previous = field.tag
    if any(field.tag == "61" for field in fields[fields.index(first["62"]) :]):
        raise BadStatement(f"{first['62'].where}: Nach dem Endsaldo folgen weitere Umsätze.")
    return Statement(
        format="MT940",
        account=account_number(first["25"].lines[0]),
        entries=tuple(entries),
        opening=opening,
        closing=_balance(first["62"])[0],
        continued=first["60"].tag == "60M",
    )


def _balance(field: _Field) -> tuple[Decimal, str]:
    match = _BALANCE.match(field.lines[0].strip())
    if not match:
        raise CutOff(f"Der Saldo in {field.where} ist nicht lesbar.")
    amount = _amount(match, field)
    return amount if match["mark"] == "C" else -amount, match["currency"]


def _amount(match: re.Match[str], field: _Field) -> Decimal:
    return checked_amount(Decimal(match["amount"].replace(",", ".")), field.where)


def _booking(field: _Field, currency: str) -> Entry:
    match = _BOOKING.fullmatch(field.lines[0].strip())
    if not match:
        raise BadStatement(f"{field.where}: Der Umsatz (Feld :61:) ist nicht lesbar.")
    value_on = _value_day(match["value"], field.where)
    amount = _amount(match, field)
    extra = "".join(field.lines)
    original, fee = (re.search(rf"/{code}/[A-Z]{{3}}([0-9,]+)", extra) for code in ("OCMT", "CHGS"))
    return Entry(
        booked_on=_booking_day(match["booked"], value_on, field.where),
        value_on=value_on,
        # RC cancels a credit, so the money leaves.
        amount=amount if match["mark"] in ("C", "RD") else -amount,
        currency=currency,
        batch_reference=reference(match["customer"]),
        bank_reference=reference(match["bank"] or ""),
        is_return=match["mark"].startswith("R"),
        original_amount=keyword_amount(original[1]) if original else None,
        fee=keyword_amount(fee[1]) if fee else None,
    )


def _value_day(digits: str, where: str) -> date:
    year, month, day = (int(digits[start : start + 2]) for start in (0, 2, 4))
    year += 2000 if year < 80 else 1900
    if month == 2 and day in (29, 30):
        # Banks that count 30 days a month value their interest on 30 February.
        return date.fromordinal(date(year, 3, 1).toordinal() - 1)
    return checked_day(year, month, day, where)


def _booking_day(digits: str | None, value_on: date, where: str) -> date:
    """The field has no year, and the value day may lie on the other side of New Year."""
    if not digits:
        return value_on
    month, day = int(digits[:2]), int(digits[2:])
    year = value_on.year + (value_on.month - month > 6) - (month - value_on.month > 6)
    return checked_day(year, month, day, where)


def _described(entry: Entry, lines: list[str]) -> Entry:
    # A line may end anywhere, even inside a key such as ?25.
    text = "".join(lines)
    code, keys = "", {}
    if structured := re.match(r"([0-9]{3})([^\w\s])(?=[0-9]{2})", text):
        code = structured[1]
        pieces = re.split(rf"{re.escape(structured[2])}([0-9]{{2}})", text[3:])
        keys = dict(zip(pieces[1::2], pieces[2::2], strict=True))
        # A subfield that is not full ended with its line; a full one may end inside a word.
        text = "".join(
            keys[key] + " " * (len(keys[key]) < 27) for key in _PURPOSE_KEYS if key in keys
        )
    fields = keyword_fields(text)
    purpose = tidy(f"{fields['']} {fields.get('SVWZ', '')}")
    is_return = entry.is_return or reasons.means_return(keys.get("00", ""), code)
    entry = replace(
        entry,
        name=tidy(keys.get("32", "") + keys.get("33", ""), 140),
        iban=account_number(keys.get("31") or fields.get("IBAN", "")),
        purpose=purpose,
        booking_text=tidy(keys.get("00", ""), 500),
        end_to_end_id=reference(fields.get("EREF", "")),
        mandate_reference=reference(fields.get("MREF", "")),
        batch_reference=reference(fields.get("KREF", "")) or entry.batch_reference,
    )
    if not is_return:
        return entry
    return replace(
        entry,
        is_return=True,
        return_code=reasons.return_code(national=keys.get("34", "").strip(), text=purpose),
        original_amount=entry.original_amount or keyword_amount(fields.get("OAMT", "")),
        fee=entry.fee or keyword_amount(fields.get("COAM", "")),
    )
