"""Orders to the bank: direct debits as pain.008.001.08, transfers as pain.001.001.09."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from importlib.resources import files

from lxml import etree

from core.errors import Refused
from payments.formats.text import sepa_text

DIRECT_DEBIT = "pain.008.001.08"
TRANSFER = "pain.001.001.09"
MAX_AMOUNT = Decimal("999999999.99")


class InvalidOrder(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Address:
    street: str
    postcode: str
    city: str
    country: str


@dataclass(frozen=True, slots=True)
class Party:
    name: str
    iban: str
    bic: str = ""
    address: Address | None = None


@dataclass(frozen=True, slots=True)
class Order:
    """One batch. Its reference comes back on the statement."""

    reference: str
    created_at: datetime
    day: date
    owner: Party


@dataclass(frozen=True, slots=True)
class Transfer:
    end_to_end_id: str
    amount: Decimal
    party: Party
    purpose: str


@dataclass(frozen=True, slots=True)
class Debit(Transfer):
    mandate_reference: str
    mandate_signed_on: date
    account_changed: bool = False
    """Since the last debit under this mandate."""
    former_creditor_id: str = ""
    """That of the last debit under this mandate, if it was another."""


def direct_debits(order: Order, creditor_id: str, debits: Sequence[Debit]) -> bytes:
    root, batch = _document(DIRECT_DEBIT, "CstmrDrctDbtInitn", "DD", order, debits)
    kind = _add(batch, "PmtTpInf")
    _add(kind, "SvcLvl/Cd", "SEPA")
    _add(kind, "LclInstrm/Cd", "CORE")
    # Since November 2016 a first debit needs no FRST, so one batch serves all mandates.
    _add(kind, "SeqTp", "RCUR")
    _add(batch, "ReqdColltnDt", order.day.isoformat())
    _party(batch, "Cdtr", order.owner)
    _agent(batch, "Cdtr", order.owner)
    _add(batch, "ChrgBr", "SLEV")
    _creditor(batch, "CdtrSchmeId", creditor_id)
    for debit in debits:
        item = _item(batch, "DrctDbtTxInf", "InstdAmt", debit)
        mandate = _add(item, "DrctDbtTx/MndtRltdInf")
        _add(mandate, "MndtId", debit.mandate_reference)
        _add(mandate, "DtOfSgntr", debit.mandate_signed_on.isoformat())
        if debit.account_changed or debit.former_creditor_id:
            _add(mandate, "AmdmntInd", "true")
            amendment = _add(mandate, "AmdmntInfDtls")
            if debit.former_creditor_id:
                _creditor(amendment, "OrgnlCdtrSchmeId", debit.former_creditor_id)
            if debit.account_changed:
                _add(amendment, "OrgnlDbtrAcct/Id/Othr/Id", "SMNDA")
        _agent(item, "Dbtr", debit.party)
        _party(item, "Dbtr", debit.party)
        _add(item, "RmtInf/Ustrd", sepa_text(debit.purpose, 140))
    return _validated(root, DIRECT_DEBIT)


def transfers(order: Order, payments: Sequence[Transfer]) -> bytes:
    root, batch = _document(TRANSFER, "CstmrCdtTrfInitn", "TRF", order, payments)
    _add(batch, "PmtTpInf/SvcLvl/Cd", "SEPA")
    _add(batch, "ReqdExctnDt/Dt", order.day.isoformat())
    _party(batch, "Dbtr", order.owner)
    _agent(batch, "Dbtr", order.owner)
    _add(batch, "ChrgBr", "SLEV")
    for payment in payments:
        item = _item(batch, "CdtTrfTxInf", "Amt/InstdAmt", payment)
        if payment.party.bic:
            _agent(item, "Cdtr", payment.party)
        _party(item, "Cdtr", payment.party)
        _add(item, "RmtInf/Ustrd", sepa_text(payment.purpose, 140))
    return _validated(root, TRANSFER)


def _add(parent: etree._Element, path: str, text: str | None = None) -> etree._Element:
    namespace = str(parent.tag).partition("}")[0]
    for name in path.split("/"):
        parent = etree.SubElement(parent, f"{namespace}}}{name}")
    parent.text = text
    return parent


def _document(
    schema: str, message: str, method: str, order: Order, payments: Sequence[Transfer]
) -> tuple[etree._Element, etree._Element]:
    namespace = f"urn:iso:std:iso:20022:tech:xsd:{schema}"
    root = etree.Element(f"{{{namespace}}}Document", nsmap={None: namespace})  # type: ignore[dict-item, unused-ignore]
    count, total = str(len(payments)), f"{sum(payment.amount for payment in payments):.2f}"
    body = _add(root, message)
    header = _add(body, "GrpHdr")
    _add(header, "MsgId", order.reference)
    _add(header, "CreDtTm", order.created_at.isoformat(timespec="seconds"))
    _add(header, "NbOfTxs", count)
    _add(header, "CtrlSum", total)
    _add(header, "InitgPty/Nm", sepa_text(order.owner.name, 70))
    batch = _add(body, "PmtInf")
    _add(batch, "PmtInfId", order.reference)
    _add(batch, "PmtMtd", method)
    _add(batch, "BtchBookg", "true")
    _add(batch, "NbOfTxs", count)
    _add(batch, "CtrlSum", total)
    return root, batch


def _item(batch: etree._Element, name: str, amount_path: str, payment: Transfer) -> etree._Element:
    if not 0 < payment.amount <= MAX_AMOUNT:
        raise InvalidOrder(f"Der Betrag für {payment.party.name} ist im SEPA-Verfahren unzulässig.")
    item = _add(batch, name)
    _add(item, "PmtId/EndToEndId", payment.end_to_end_id)
    _add(item, amount_path, f"{payment.amount:.2f}").set("Ccy", "EUR")
    return item


def _creditor(parent: etree._Element, name: str, creditor_id: str) -> None:
    scheme = _add(parent, f"{name}/Id/PrvtId/Othr")
    _add(scheme, "Id", creditor_id)
    _add(scheme, "SchmeNm/Prtry", "SEPA")


def _party(parent: etree._Element, role: str, party: Party) -> None:
    element = _add(parent, role)
    _add(element, "Nm", sepa_text(party.name, 70))
    # Banks refuse an address without town and country in fields of their own.
    if (address := party.address) and address.country and sepa_text(address.city, 35):
        postal = _add(element, "PstlAdr")
        for name, text in (
            ("StrtNm", sepa_text(address.street, 70)),
            ("PstCd", sepa_text(address.postcode, 16)),
            ("TwnNm", sepa_text(address.city, 35)),
            ("Ctry", address.country),
        ):
            if text:
                _add(postal, name, text)
    _add(parent, f"{role}Acct/Id/IBAN", party.iban)


def _agent(parent: etree._Element, role: str, party: Party) -> None:
    if party.bic:
        _add(parent, f"{role}Agt/FinInstnId/BICFI", party.bic)
    else:
        _add(parent, f"{role}Agt/FinInstnId/Othr/Id", "NOTPROVIDED")


def _validated(root: etree._Element, name: str) -> bytes:
    # Compiled per file: a schema object keeps its error log, so threads cannot share one.
    xsd = files("sepaxml").joinpath("schemas", f"{name}.xsd").read_bytes()
    schema = etree.XMLSchema(etree.fromstring(xsd))
    if not schema.validate(root):
        error = schema.error_log[0]
        element = root.getroottree().xpath(error.path)[0]
        raise InvalidOrder(
            f"Die Datei entspricht nicht dem Schema {name} und wurde nicht erstellt: Der Wert "
            f"„{element.text or ''}“ im Feld {etree.QName(element).localname} ist unzulässig."
        )
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
