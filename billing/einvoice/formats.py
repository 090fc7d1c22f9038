"""Who gets which e-invoice, and what each format cannot do without."""

from enum import StrEnum

from billing.content import InvoiceContent
from core import german
from core.errors import Refused


class Format(StrEnum):
    PDF = "pdf"
    ZUGFERD = "zugferd"
    XRECHNUNG = "xrechnung"


class EInvoiceError(Refused):
    def __init__(self, cause: str) -> None:
        super().__init__(f"Die E-Rechnung lässt sich nicht erstellen: {cause}.")


E_INVOICED = {"business": Format.ZUGFERD, "public": Format.XRECHNUNG}


def format_for(customer_kind: str) -> Format:
    return E_INVOICED.get(customer_kind, Format.PDF)


def missing_data(content: InvoiceContent) -> str:
    """What keeps this invoice from being an e-invoice, in German; empty if nothing does."""
    chosen = format_for(content.buyer.kind)
    if chosen is Format.PDF:
        return ""
    seller, buyer, payment = content.seller, content.buyer, content.payment
    needed = {"Steuernummer oder USt-IdNr. des Versorgers": seller.tax_number or seller.vat_id}
    if payment.method == "debit":
        needed["Gläubiger-ID des Versorgers"] = seller.creditor_id
        needed["Mandat mit IBAN"] = payment.iban and payment.mandate_reference
    if chosen is Format.XRECHNUNG:
        needed |= {
            "Leitweg-ID des Kunden": buyer.leitweg_id,
            "PLZ und Ort des Kunden": buyer.address.postcode and buyer.address.city,
            "PLZ und Ort des Versorgers": seller.address.postcode and seller.address.city,
            "Telefonnummer des Versorgers": seller.phone,
            "E-Mail-Adresse des Versorgers": seller.email,
        }
    absent = [name for name, value in needed.items() if not value.strip()]
    if not absent:
        return ""
    return f"Es {'fehlt' if len(absent) == 1 else 'fehlen'} {german.listed(absent)}"
