"""An invoice as the business terms (BT) and groups (BG) of EN 16931.

Amounts are handed over as text, so that none passes through a float.
"""

from decimal import Decimal
from typing import Any

from billing.content import Address, InvoiceContent, Line, VatSum
from billing.documents import wording
from billing.einvoice import instalments
from billing.einvoice.formats import Format
from core import german
from core.money import ZERO, cents, trimmed
from core.periods import Period

Terms = dict[str, Any]

# UNTDID 1001. A cancellation keeps the negative amounts that its PDF shows, which makes it a
# corrected invoice; a credit note (381) would state them with the opposite sign.
INVOICE, CORRECTED_INVOICE, PARTIAL_INVOICE = "380", "384", "326"

ENCLOSED_PDF = "Sichtfassung.pdf"

# UNTDID 4461
_NOT_DEFINED, _SEPA_TRANSFER, _SEPA_DEBIT, _CLEARING = "1", "58", "59", "97"

# UN/ECE Recommendation 20
_ONE = "C62"
_UNITS = {
    "kwh": "KWH", "mwh": "MWH", "gj": "GV", "kw": "KWT", "m³": "MTQ", "m²": "MTK", "m": "MTR",
    "stück": "H87", "h": "HUR", "std.": "HUR", "stunden": "HUR",
}  # fmt: skip

_PEPPOL_BILLING = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0"
_LEITWEG_SCHEME = "0204"


def business_terms(content: InvoiceContent, chosen: Format, type_code: str = "") -> Terms:
    earlier = content.cancels or content.replaces
    period, notes, enclosures = content.period, _notes(content), []
    payment = _payment(content)
    if instalments.is_for_remainder(content):
        content = instalments.for_remainder(content)
        notes.append("Restrechnung: Die Summen gelten nach Abzug der erhaltenen Abschläge.")
    elif content.deductions:
        # An XRechnung's one enclosure is its PDF, which lists them too (CII-SR-476).
        enclosures = [] if chosen is Format.XRECHNUNG else [_list_of_instalments(content)]
        name = instalments.LIST_NAME if enclosures else ENCLOSED_PDF
        notes.append(f"Die Abschläge und ihre Steuer stehen im Anhang {name}.")
    return {
        "BT-1": content.number,
        "BT-2": content.date,
        "BT-3": type_code or (CORRECTED_INVOICE if content.cancels else INVOICE),
        "BT-5": "EUR",
        "BT-10": content.buyer.leitweg_id or content.buyer.number,
        "BT-12": content.supply.contract_number,
        "BT-13": content.supply.order_number,
        "BT-23": _PEPPOL_BILLING if chosen is Format.XRECHNUNG else None,
        "BG-1": [{"BT-22": note} for note in notes if note.strip()],
        "BG-3": [{"BT-25": earlier.number, "BT-26": earlier.date}] if earlier else [],
        "BG-4": _seller(content),
        "BG-7": _buyer(content),
        "BT-72": content.last_service_day,
        "BT-73": period and period.first,
        "BT-74": period and period.last,
        **payment,
        "BT-106": _amount(sum((line.net for line in content.lines), ZERO)),
        "BT-109": _amount(content.net),
        "BT-110": _amount(content.vat),
        "BT-112": _amount(content.gross),
        "BT-113": _amount(content.gross - content.due),
        "BT-115": _amount(content.due),
        "BG-23": [_vat(part) for part in content.vat_sums],
        "BG-24": enclosures,
        "BG-25": [_line(n, line, period) for n, line in enumerate(content.lines, start=1)],
    }


def _list_of_instalments(content: InvoiceContent) -> Terms:
    return {
        "BT-122": f"{content.number}-Abschlaege",
        "BT-123": "Erhaltene Abschläge mit ihrer Umsatzsteuer",
        "BT-125": instalments.listed(content),
        "BT-125-1": "text/csv",
        "BT-125-2": instalments.LIST_NAME,
    }


def _notes(content: InvoiceContent) -> list[str]:
    supply, instalment = content.supply, content.next_instalment
    notes = [
        wording.title(content),
        content.subject,
        f"Abnahmestelle {supply.supply_point_number}: {supply.address}",
        # BT-113 is one gross figure, but UStG § 14 (5) wants the VAT within it.
        *(wording.deduction(part) for part in content.deductions),
        *(f"{label}: {german.euro(amount)}" for label, amount in wording.set_off_rows(content)),
        wording.arrears(content),
        *content.estimates,
        *content.notes,
    ]
    if instalment:
        amount = german.euro(instalment.gross)
        notes.append(f"Neuer Abschlag: {amount}. {wording.next_instalment(instalment)}")
    if content.retention_notice:
        notes.append(wording.RETENTION_NOTICE)
    return notes


def _party(address: Address) -> Terms:
    return {
        "name": address.name,
        "addr_l1": address.street,
        "addr_l2": address.addition,
        "postcode": address.postcode,
        "city": address.city,
        "country_code": address.country,
    }


def _seller(content: InvoiceContent) -> Terms:
    seller = content.seller
    contact = {"name": seller.address.name, "phone": seller.phone, "email": seller.email}
    # BR-CO-26 asks for BT-29 where there is no VAT id; the tax number in BT-32 does not count.
    identifier = content.buyer.vendor_number or ("" if seller.vat_id else seller.tax_number)
    return _party(seller.address) | {
        "identifiers": {None: identifier} if identifier else {},
        "legal_info": ", ".join(filter(None, (seller.register, seller.management))),
        "vat_identifier": "".join(seller.vat_id.split()),
        "tax_identifier": seller.tax_number,
        "contacts": [contact],
        "einvoicing_addr": seller.email,
        "einvoicing_addr_schemeid": "EM",
    }


def _buyer(content: InvoiceContent) -> Terms:
    buyer = content.buyer
    return _party(buyer.address) | {
        "identifiers": {None: buyer.number},
        "vat_identifier": "".join(buyer.vat_id.split()),
        "einvoicing_addr": buyer.leitweg_id or buyer.email,
        "einvoicing_addr_schemeid": _LEITWEG_SCHEME if buyer.leitweg_id else "EM",
    }


def _payment(content: InvoiceContent) -> Terms:
    payment, seller = content.payment, content.seller
    terms = {
        "BT-9": payment.due_date,
        "BT-20": wording.settlement(content).sentence,
        "BT-81": _CLEARING if payment.method == "offset" else _NOT_DEFINED,
        "BT-83": wording.payment_reference(content),
    }
    if content.cancels or not content.asked:
        return terms
    if payment.method == "debit":
        return terms | {
            "BT-81": _SEPA_DEBIT,
            "BT-89": payment.mandate_reference,
            "BT-90": seller.creditor_id,
            "BT-91": "".join(payment.iban.split()),
        }
    if not seller.iban:
        return terms
    return terms | {
        "BT-81": _SEPA_TRANSFER,
        "BT-84": "".join(seller.iban.split()),
        "BT-85": seller.address.name,
        "BT-86": seller.bic,
    }


def _vat(part: VatSum) -> Terms:
    return {
        "BT-116": _amount(part.net),
        "BT-117": _amount(part.vat),
        "BT-118": _category(part.rate),
        "BT-119": _amount(part.rate),
        "BT-120": None if part.rate else "Nicht umsatzsteuerpflichtig",
    }


def _category(rate: Decimal) -> str:
    return "S" if rate else "E"


def _line(position: int, line: Line, billed: Period | None) -> Terms:
    quantity, unit, price = _priced(line)
    if price < 0:  # BR-27: a credit has a negative quantity, never a negative price.
        quantity, price = -quantity, -price
    # A line's days must lie within the invoice's; others are named in words.
    inside = line.period and (billed is None or billed.overlap(line.period) == line.period)
    days = line.period if inside else None
    described = [wording.calculation(line), *line.workings]
    if line.period and not inside:
        described.append(str(line.period))
    return {
        "BT-126": str(position),
        "BT-129": f"{trimmed(quantity):f}",
        "BT-130": unit,
        "BT-131": _amount(line.net),
        "BT-134": days and days.first,
        "BT-135": days and days.last,
        "BT-146": f"{price:f}",
        "BT-151": _category(line.vat_rate),
        "BT-152": _amount(line.vat_rate),
        "BT-153": line.label,
        "BT-154": "; ".join(described),
    }


def _priced(line: Line) -> tuple[Decimal, str, Decimal]:
    """Quantity, unit and euros per unit, such that their product is the line's amount.

    A price for 91/366 of a year has no such form: that line is one item at its amount.
    """
    price = line.price.scaleb(-2) if line.price_unit.startswith("ct") else line.price
    if line.unit == "kWh" and line.price_unit.endswith("/MWh"):
        price = price.scaleb(-3)
    if line.unit == "kWh" and line.price_unit.endswith("/GJ"):
        price *= Decimal("0.0036")
    if cents(line.quantity * price) == line.net:
        return line.quantity, _UNITS.get(line.unit.lower(), _ONE), price
    return Decimal(1), _ONE, line.net


def _amount(value: Decimal) -> str:
    return f"{cents(value):f}"
