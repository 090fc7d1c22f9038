"""pain.002: what a bank says about a file of debits or transfers before it books anything."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from io import BytesIO

from lxml import etree

from payments.formats import reasons
from payments.formats.entries import BadStatement, UnknownFile, check_count, reference, tidy

_REJECTED = "RJCT"


@dataclass(frozen=True, slots=True)
class Rejection:
    batch_reference: str
    end_to_end_id: str
    """Empty where the whole batch is rejected."""
    code: str


@dataclass(frozen=True, slots=True)
class StatusReport:
    day: date
    batch_references: tuple[str, ...]
    rejections: tuple[Rejection, ...]


def recognises(text: str) -> bool:
    return "CstmrPmtStsRpt" in text[:5000]


def parse(data: bytes) -> StatusReport:
    """Takes XML without a declaration or DOCTYPE. Versions 03 and 10 have the same paths."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        report = etree.parse(BytesIO(data), parser).find(".//{*}CstmrPmtStsRpt")
    except etree.XMLSyntaxError:
        raise BadStatement("Der Statusbericht ist beschädigt oder abgeschnitten.") from None
    if report is None or not (file := _text(report, "OrgnlGrpInfAndSts/OrgnlMsgId")):
        raise UnknownFile("Der Statusbericht nennt keinen Auftrag.")
    try:
        day = date.fromisoformat(_text(report, "GrpHdr/CreDtTm")[:10])
    except ValueError:
        raise BadStatement("Der Statusbericht hat kein Datum.") from None
    batches = report.findall("{*}OrgnlPmtInfAndSts")
    rejections = [found for batch in batches for found in _of_batch(batch, file)]
    if _text(report, "OrgnlGrpInfAndSts/GrpSts") == _REJECTED:
        rejections.append(Rejection(file, "", _code(report, "OrgnlGrpInfAndSts/")))
    check_count(len(rejections))
    named = (file, *(_text(batch, "OrgnlPmtInfId") for batch in batches))
    return StatusReport(day, tuple(dict.fromkeys(filter(None, named))), tuple(rejections))


def _of_batch(batch: etree._Element, file: str) -> Iterator[Rejection]:
    name, payments = _text(batch, "OrgnlPmtInfId") or file, batch.findall("{*}TxInfAndSts")
    status = _text(batch, "PmtInfSts")
    for payment in payments:
        if (_text(payment, "TxSts") or status) != _REJECTED:
            continue
        if not (end_to_end_id := reference(_text(payment, "OrgnlEndToEndId"))):
            raise BadStatement("Der Statusbericht lehnt eine Zahlung ab, ohne sie zu nennen.")
        yield Rejection(name, end_to_end_id, _code(payment) or _code(batch))
    if status == _REJECTED:
        yield Rejection(name, "", _code(batch))


def _code(element: etree._Element, prefix: str = "") -> str:
    given = f"{prefix}StsRsnInf"
    code = _text(element, f"{given}/Rsn/Cd") or _text(element, f"{given}/Rsn/Prtry")
    return tidy(code, 35) or reasons.return_code(text=_text(element, f"{given}/AddtlInf"))


def _text(element: etree._Element, path: str) -> str:
    return (element.findtext("/".join(f"{{*}}{name}" for name in path.split("/"))) or "").strip()
