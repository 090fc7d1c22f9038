"""Writes small camt files of invented payments, shaped as German banks shape them."""

from datetime import date
from decimal import Decimal
from xml.sax.saxutils import escape

ACCOUNT = "DE02120300000000202051"
PAYER = "DE89370400440532013000"
DAY = date(2025, 3, 17)

_ELEMENTS = {
    "052": ("BkToCstmrAcctRpt", "Rpt"),
    "053": ("BkToCstmrStmt", "Stmt"),
    "054": ("BkToCstmrDbtCdtNtfctn", "Ntfctn"),
}


def tag(path, content):
    """Nothing for empty content."""
    for name in reversed(path.split("/")):
        content = f"<{name}>{content}</{name}>" if content else ""
    return content


def money(amount, currency="EUR"):
    return f'<Amt Ccy="{currency}">{abs(Decimal(amount))}</Amt>'


def side(amount):
    return tag("CdtDbtInd", "DBIT" if Decimal(amount) < 0 else "CRDT")


def detail(
    amount=None,
    *,
    purpose="",
    name="Erika Beispiel",
    iban=PAYER,
    end_to_end="",
    mandate="",
    reason="",
    original=None,
    fee=None,
    role="Dbtr",
    version=8,
):
    lines = [purpose] if isinstance(purpose, str) else purpose
    own_amount = money(amount) if amount else ""
    return tag(
        "TxDtls",
        tag("Refs", tag("EndToEndId", end_to_end or "NOTPROVIDED") + tag("MndtId", mandate))
        + (own_amount if version > 2 else "")
        + tag(
            "AmtDtls",
            tag("InstdAmt", original and money(original))
            + tag("TxAmt", own_amount if version == 2 else ""),
        )
        + tag("Chrgs/Rcrd" if version > 2 else "Chrgs", fee and money(fee))
        + tag(
            "RltdPties",
            tag(f"{role}/Pty/Nm" if version >= 7 else f"{role}/Nm", escape(name))
            + tag(f"{role}Acct/Id/IBAN", iban),
        )
        + tag("RmtInf", "".join(tag("Ustrd", escape(line)) for line in lines))
        + tag("RtrInf/Rsn/Cd", reason),
    )


def entry(
    amount,
    *details,
    day=DAY,
    status="BOOK",
    reference="",
    batch="",
    text="",
    currency="EUR",
    version=8,
):
    return tag(
        "Ntry",
        money(amount, currency)
        + side(amount)
        + tag("Sts/Cd" if version >= 7 else "Sts", status)
        + tag("BookgDt/Dt", str(day))
        + tag("ValDt/Dt", str(day))
        + tag("AcctSvcrRef", reference)
        + tag("NtryDtls", tag("Btch/PmtInfId", batch) + "".join(details))
        + tag("AddtlNtryInf", text),
    )


def camt(*entries, account=ACCOUNT, kind="053", version=8, opening=None, closing=None, page=1):
    message, statement = _ELEMENTS[kind]
    balances = "".join(
        tag("Bal", tag("Tp/CdOrPrtry/Cd", code) + money(amount) + side(amount))
        for code, amount in (("OPBD", opening), ("CLBD", closing))
        if amount is not None
    )
    body = tag("GrpHdr/MsgPgntn/PgNb", str(page)) + tag(
        statement, tag("Acct/Id/IBAN", account) + balances + "\n".join(entries)
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{kind}.001.{version:02}">'
        f"{tag(message, body)}</Document>"
    ).encode()
