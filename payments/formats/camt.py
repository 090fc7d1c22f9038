"""camt.052, .053 and .054. The versions differ in a few paths, all of which are tried."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO
from zoneinfo import ZoneInfo

from lxml import etree

from core.german import day, euro
from core.money import ZERO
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
    reference,
    tidy,
)

_FORMATS = {"Rpt": "camt.052", "Stmt": "camt.053", "Ntfctn": "camt.054"}
_BERLIN = ZoneInfo("Europe/Berlin")
_OPENING, _CLOSING, _INTERIM = ("OPBD", "PRCD"), ("CLBD",), "ITBD"


class _Fields:
    """An element's texts by path, without namespaces. A currency is at its amount's path + "@"."""

    def __init__(self, element: etree._Element) -> None:
        self._texts: dict[str, list[str]] = {}
        self._collect(element, "")

    def _collect(self, element: etree._Element, prefix: str) -> None:
        for child in element:
            path = prefix + _name(child)
            if len(child):
                self._collect(child, path + "/")
            elif child.text and child.text.strip():
                self._texts.setdefault(path, []).append(child.text)
                if currency := child.get("Ccy"):
                    self._texts.setdefault(path + "@", []).append(currency)

    def all(self, *paths: str) -> list[str]:
        return [text for path in paths for text in self._texts.get(path, ())]

    def first(self, *paths: str) -> str:
        return next((self._texts[path][0].strip() for path in paths if path in self._texts), "")

    def amount(self, *paths: str) -> Decimal | None:
        text = self.first(*paths)
        return _amount(text) if text else None


def xml_body(text: str) -> str:
    if re.search(r"<!(?:DOCTYPE|ENTITY)", text):
        raise UnknownFile("Sie enthält eine Dokumenttyp-Deklaration (DOCTYPE).")
    # The text is decoded already, whatever its declaration says.
    return re.sub(r"\A\s*<\?xml[^>]*\?>", "", text).rstrip("\x00\x1a \r\n")


def parse(text: str) -> list[Statement]:
    """Reads as a stream, so that memory holds the payments but never the whole tree."""
    body = xml_body(text)
    try:
        statements = list(_statements(body.encode(errors="replace")))
    except etree.XMLSyntaxError as error:
        if "BkToCstmr" not in body and "camt.05" not in body:
            raise UnknownFile("Sie ist keine lesbare XML-Datei.") from None
        if not re.search(r"</(?:\w+:)?Document\s*>", body[-500:]):
            raise CutOff("Die XML-Datei endet vor dem Schluss des Dokuments.") from None
        raise BadStatement(
            f"Der Kontoauszug ist beschädigt: Das XML ist in Zeile {error.lineno} fehlerhaft."
        ) from None
    if not statements:
        if "CstmrDrctDbtInitn" in body or "CstmrCdtTrfInitn" in body:
            raise UnknownFile("Sie ist ein Auftrag an die Bank (pain).")
        raise UnknownFile("Die XML-Datei enthält keinen Auszug.")
    return statements


def _statements(data: bytes) -> Iterator[Statement]:
    events = etree.iterparse(
        BytesIO(data),
        tag=[f"{{*}}{name}" for name in ("GrpHdr", "TxDtls", "Ntry", *_FORMATS)],
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    details: list[_Fields] = []
    entries: list[Entry] = []
    warnings: list[str] = []
    pending = seen = 0
    page = ""
    for _, element in events:
        name, fields, parent = _name(element), _Fields(element), element.getparent()
        if name == "GrpHdr":
            page = fields.first("MsgPgntn/PgNb")
        elif name == "TxDtls":
            details.append(fields)
            check_count(seen + len(details))
        elif name == "Ntry":
            status = fields.first("Sts", "Sts/Cd", "Sts/Prtry")
            if not status:
                raise BadStatement("Bei einem Umsatz fehlt die Angabe, ob er gebucht ist.")
            if status == "BOOK":
                entries.append(_entry(fields, details, warnings))
            else:
                pending += 1
            seen += len(details) or 1
            check_count(seen)
            details = []
        elif parent is not None and _name(parent).startswith("BkToCstmr"):
            account = account_number(fields.first("Acct/Id/IBAN", "Acct/Id/Othr/Id"))
            if not account:
                raise BadStatement("Der Kontoauszug nennt kein Konto.")
            opening, closing = _balances(element)
            page = fields.first(f"{name}Pgntn/PgNb") or page
            yield Statement(
                format=_FORMATS[name],
                account=account,
                entries=tuple(entries),
                opening=opening,
                closing=closing,
                pending=pending,
                continued=page.lstrip("0") not in ("", "1"),
                warnings=tuple(warnings),
            )
            entries, warnings, pending = [], [], 0
        element.clear()


def _name(element: etree._Element) -> str:
    return str(element.tag).rpartition("}")[2]


def _balances(statement: etree._Element) -> tuple[Decimal | None, Decimal | None]:
    balances = []
    for fields in map(_Fields, statement.iterchildren("{*}Bal")):
        if (amount := fields.amount("Amt")) is not None:
            balances.append((fields.first("Tp/CdOrPrtry/Cd"), amount * _sign(fields)))
    opening = next((amount for code, amount in balances if code in _OPENING), None)
    closing = next((amount for code, amount in balances if code in _CLOSING), None)
    interim = [amount for code, amount in balances if code == _INTERIM]
    if opening is None and interim and (closing is not None or len(interim) > 1):
        opening = interim.pop(0)
    return opening, interim[-1] if closing is None and interim else closing


def _entry(fields: _Fields, details: list[_Fields], warnings: list[str]) -> Entry:
    amount = fields.amount("Amt")
    value_on = _day(fields.first("ValDt/Dt", "ValDt/DtTm"))
    booked_on = _day(fields.first("BookgDt/Dt", "BookgDt/DtTm")) or value_on
    if amount is None or booked_on is None:
        raise BadStatement("Bei einem gebuchten Umsatz fehlt der Betrag oder der Buchungstag.")
    text = tidy(fields.first("AddtlNtryInf"), 500)
    whole = Entry(
        booked_on=booked_on,
        value_on=value_on,
        amount=amount * _sign(fields),
        currency=tidy(fields.first("Amt@"), 3) or "EUR",
        booking_text=text,
        batch_reference=reference(fields.first("NtryDtls/Btch/PmtInfId", "NtryDtls/Btch/MsgId")),
        bank_reference=reference(fields.first("AcctSvcrRef")),
        is_return=fields.first("RvslInd") in ("true", "1") or _coded_as_return(fields, text),
        fee=_charges(fields),
    )
    if len(details) == 1:
        return _payment(whole, details[0], whole.amount)
    if not details:
        return replace(whole, purpose=text)
    for with_charges in (False, True):
        amounts = [_part_amount(detail, whole, with_charges) for detail in details]
        if all(amounts) and sum(amounts) == whole.amount:
            shared = replace(whole, fee=None)
            parts = (_payment(shared, *pair) for pair in zip(details, amounts, strict=True))
            return replace(whole, parts=tuple(parts))
    warnings.append(
        f"Die Einzelposten der Sammelbuchung vom {day(booked_on)} über {euro(amount)} ergeben "
        "nicht deren Summe. Sie wird als ein Umsatz übernommen."
    )
    return whole


def _part_amount(detail: _Fields, whole: Entry, with_charges: bool) -> Decimal:
    amount = detail.amount("Amt", "AmtDtls/TxAmt/Amt", "AmtDtls/InstdAmt/Amt") or ZERO
    if detail.first("CdtDbtInd"):
        amount *= _sign(detail)
    elif whole.amount < 0:
        amount = -amount
    return amount - (_charges(detail) or ZERO) if with_charges else amount


def _payment(whole: Entry, detail: _Fields, amount: Decimal) -> Entry:
    code = detail.first("RtrInf/Rsn/Cd", "RtrInf/Rsn/Prtry")
    explanation = " ".join(detail.all("RtrInf/AddtlInf"))
    is_return = whole.is_return or bool(code or explanation) or _coded_as_return(detail, "")
    purpose = " ".join(
        detail.all(
            "RmtInf/Ustrd",
            "RmtInf/Strd/CdtrRefInf/Ref",
            "RmtInf/Strd/RfrdDocInf/Nb",
            "RmtInf/Strd/AddtlRmtInf",
        )
        or detail.all("AddtlTxInf")
    )
    if is_return and not code:
        national = (detail.first("BkTxCd/Prtry/Cd").split("+") + [""] * 3)[3]
        code = reasons.return_code(national=national, text=f"{explanation} {purpose}")
    # A return keeps the roles of the payment that it undoes.
    party = "RltdPties/Dbtr" if (amount > 0) != is_return else "RltdPties/Cdtr"
    return replace(
        whole,
        amount=amount,
        name=tidy(detail.first(f"{party}/Nm", f"{party}/Pty/Nm"), 140),
        iban=account_number(detail.first(f"{party}Acct/Id/IBAN", f"{party}Acct/Id/Othr/Id")),
        purpose=tidy(purpose),
        end_to_end_id=reference(detail.first("Refs/EndToEndId")),
        mandate_reference=reference(detail.first("Refs/MndtId")),
        batch_reference=whole.batch_reference
        or reference(detail.first("Refs/PmtInfId", "Refs/MsgId")),
        bank_reference=reference(detail.first("Refs/AcctSvcrRef")) or whole.bank_reference,
        is_return=is_return,
        return_code=tidy(code, 35),
        original_amount=detail.amount("AmtDtls/InstdAmt/Amt") if is_return else None,
        fee=(_charges(detail) or whole.fee) if is_return else None,
    )


def _coded_as_return(fields: _Fields, text: str) -> bool:
    if fields.first("BkTxCd/Domn/Fmly/SubFmlyCd") in ("UPDD", "RRTN"):
        return True
    national = fields.first("BkTxCd/Prtry/Cd").partition("+")[2][:3]
    return reasons.means_return(text, national)


def _charges(fields: _Fields) -> Decimal | None:
    amounts = fields.all("Chrgs/Amt", "Chrgs/Rcrd/Amt")
    if not amounts:
        return fields.amount("Chrgs/TtlChrgsAndTaxAmt")
    return checked_amount(sum((_amount(text.strip()) for text in amounts), ZERO), "Entgelt")


def _sign(fields: _Fields) -> int:
    direction = fields.first("CdtDbtInd")
    if direction not in ("CRDT", "DBIT"):
        raise BadStatement("Bei einem Betrag fehlt die Angabe, ob er Soll oder Haben ist.")
    return 1 if direction == "CRDT" else -1


def _amount(text: str) -> Decimal:
    if not re.fullmatch(r"\+?(?:[0-9]{1,18}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})", text):
        raise BadStatement(f"„{tidy(text, 30)}“ im Kontoauszug ist kein Betrag.")
    return checked_amount(Decimal(text), f"Umsatz über {text}")


def _day(text: str) -> date | None:
    if not text:
        return None
    try:
        moment = datetime.fromisoformat(text if "T" in text else text[:10])
        if moment.tzinfo:
            moment = moment.astimezone(_BERLIN)
    except (ValueError, OverflowError):
        raise BadStatement(f"„{tidy(text, 30)}“ im Kontoauszug ist kein Datum.") from None
    return checked_day(moment.year, moment.month, moment.day, "Kontoauszug")
