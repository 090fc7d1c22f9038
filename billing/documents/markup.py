"""An invoice's frozen content as the HTML of its PDF."""

from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from django.template.loader import render_to_string

from billing.content import InvoiceContent, MeterUse, PriceNote
from billing.disclosures.content import UsageDisclosure, Use
from billing.documents import wording
from billing.explanation.display import comparison_context
from core import german, letters, pdf
from core.money import ZERO, trimmed
from core.parties import Letterhead, Recipient
from core.periods import DAY

_CONVERSIONS = {"MWh": "1 MWh = 1.000 kWh", "GJ": "3,6 GJ = 1.000 kWh"}


def render_pdf(content: InvoiceContent, *, archival: bool = False) -> bytes:
    return pdf.render(
        letter_html(content),
        annex=annex_html(content),
        colour=content.seller.colour,
        archival=archival,
    )


def letter_html(content: InvoiceContent) -> str:
    """The pages that are this invoice's own."""
    buyer, settlement = content.buyer, wording.settlement(content)
    instalment, usage = content.next_instalment, content.usage
    frame = letters.letter_context(
        _letterhead(content),
        _recipient(content),
        subject=wording.title(content),
        day=content.date,
        info=[
            ("Rechnungsnr.", content.number or "Entwurf"),
            ("Kundennummer", buyer.number),
            ("Vertrag", content.supply.contract_number),
            ("Leitweg-ID", buyer.leitweg_id),
            ("Ihre Bestellnr.", content.supply.order_number),
            ("Lieferantennr.", buyer.vendor_number),
            ("Ihre USt-IdNr.", buyer.vat_id),
        ],
        reference=f"Nr. {content.number}" if content.number else "Entwurf",
        draft=content.number is None,
    )
    levies = [line for line in content.lines if line.is_levy]
    units = {meter.unit for meter in content.meters}
    units |= {"GJ" for line in content.lines if line.price_unit.endswith("/GJ")}
    context = {
        "invoice": content,
        **comparison_context(content, content.comparison),
        "settlement": settlement,
        "set_off": wording.set_off_rows(content),
        "arrears": wording.arrears(content),
        "transfer_code": _transfer_code(content) if settlement.by_transfer else "",
        "instalment_text": instalment and wording.next_instalment(instalment),
        "retention_notice": wording.RETENTION_NOTICE if content.retention_notice else "",
        "lines": list(_lines(content)),
        "meters": [(meter, list(_registers(meter))) for meter in content.meters],
        "conversions": "; ".join(text for unit, text in _CONVERSIONS.items() if unit in units),
        "is_split": any(len(meter.registers) > 2 for meter in content.meters),
        "balance_net": content.net - sum((part.net for part in content.deductions), ZERO),
        "balance_vat": content.vat - sum((part.vat for part in content.deductions), ZERO),
        "levies": sum((line.net for line in levies), ZERO) if levies else None,
        "levy_names": german.listed(dict.fromkeys(line.label for line in levies)),
        "brief": bool(content.network and content.network.knows_fuel),
        "bars": usage and _bars(usage),
        "is_adjusted": usage and _compared(usage)[0],
        "change": usage and _change(usage),
        "carbon_total": usage and _carbon_total(usage),
    }
    name = "supply" if content.kind in ("periodic", "final") else "items"
    return render_to_string(f"billing/pdf/{name}.html", {**context, **frame})


def annex_html(content: InvoiceContent) -> str:
    """Prices and the network's figures. Nothing here names the customer, so it is shared."""
    if not (content.prices or content.network):
        return ""
    context = {
        "draft": content.number is None,
        "sender": content.seller.address.name,
        "tariff": content.supply.tariff,
        "network_name": content.supply.network,
        "network": content.network,
        "components": list(_components(content)),
        "has_gross_prices": any(line.gross is not None for line in content.lines),
        "has_remote_meter": any(meter.remote for meter in content.meters),
    }
    return render_to_string("billing/pdf/annex.html", context)


def _letterhead(content: InvoiceContent) -> Letterhead:
    values = asdict(content.seller)
    values |= values["address"]
    return Letterhead(**{name: values[name] for name in Letterhead.__annotations__})


def _recipient(content: InvoiceContent) -> Recipient:
    buyer = content.buyer
    return Recipient(**asdict(buyer.invoice_address), kind=buyer.kind, greeting=buyer.greeting)


def _transfer_code(content: InvoiceContent) -> str:
    """A draft has none, since nobody should pay it."""
    if content.number is None:
        return ""
    return pdf.transfer_code(
        name=content.seller.address.name,
        iban=content.seller.iban,
        bic=content.seller.bic,
        amount=content.asked,
        reference=wording.payment_reference(content),
    )


def _lines(content: InvoiceContent) -> Iterator[dict[str, Any]]:
    """A component's name, and workings that stay the same, are printed once."""
    before = None
    for line in content.lines:
        continues = bool(before and line.period and before.period and before.label == line.label)
        repeats = continues and before and before.workings == line.workings
        yield {
            "line": line,
            "continues": continues,
            "days": wording.days(line.period) if line.period else "",
            "calculation": wording.calculation(line),
            "workings": () if repeats else line.workings,
        }
        before = line


def _registers(meter: MeterUse) -> Iterator[dict[str, Any]]:
    places = max(-int(trimmed(one.value).as_tuple().exponent) for one in meter.registers)
    places = max(places, 3 if meter.unit == "MWh" else 0)
    before = None
    for register in meter.registers:
        kind = register.kind
        if register.read_on:
            kind = f"{kind} vom {german.day(register.read_on)}"
        if register.estimated and "geschätzt" not in kind.lower():
            kind = f"{kind}, geschätzt"
        # A register stands at the end of its day, so the opening one is dated the day before.
        day = register.day + DAY if before is None else register.day
        yield {
            "day": f"{'Beginn' if before is None else 'Ende'} {german.day(day)}",
            "value": wording.measure(register.value, meter.unit, places),
            "kind": kind,
            "used": None if before is None else trimmed(register.amount - before.amount),
        }
        before = register


def _components(content: InvoiceContent) -> Iterator[dict[str, Any]]:
    """The prices of one component and formula together, with each input explained once."""
    names = {line.component: line.label for line in reversed(content.lines)}
    groups: dict[tuple[str, str], list[PriceNote]] = {}
    for note in content.prices:
        groups.setdefault((note.component, note.formula), []).append(note)
    for (component, formula), notes in groups.items():
        label = names.get(component, notes[0].label)
        yield {
            "label": label,
            "formula": formula,
            "prices": [(note, note.label.removeprefix(label).lstrip(", ")) for note in notes],
            "inputs": {one.symbol: one for note in notes for one in note.inputs}.values(),
        }


def _carbon_total(usage: UsageDisclosure) -> dict[str, Any]:
    """A sum with an unknown part is unknown."""
    if len(usage.carbon) < 2:
        return {}
    names = ("fuel_kwh", "kilograms", "net", "gross")
    columns = {name: [getattr(part, name) for part in usage.carbon] for name in names}
    return {name: None if None in values else sum(values) for name, values in columns.items()}


def _compared(usage: UsageDisclosure) -> tuple[bool, int | None, int | None]:
    """Whether both periods could be adjusted for the weather, and their kWh, like for like."""
    uses = (usage.previous, usage.current)
    adjusted = all(use.adjusted_kwh is not None for use in uses if use)

    def kwh(use: Use | None) -> int | None:
        return None if use is None else use.adjusted_kwh if adjusted else use.kwh

    return adjusted, kwh(usage.previous), kwh(usage.current)


def _bars(usage: UsageDisclosure) -> list[dict[str, Any]]:
    """Boxes, not SVG: WeasyPrint embeds a colour profile for every label of a drawing."""
    _, previous, current = _compared(usage)
    values = {
        "Dieser Zeitraum": current,
        "Vorjahreszeitraum": previous,
        "Durchschnittskunde": usage.average.kwh if usage.average else None,
    }
    longest = max(1, *(kwh or 0 for kwh in values.values()))
    return [
        {"label": label, "kwh": kwh, "percent": max(kwh or 0, 0) * 100 // longest}
        for label, kwh in values.items()
    ]


def _change(usage: UsageDisclosure) -> str:
    adjusted, previous, current = _compared(usage)
    if not adjusted or current is None or previous is None or previous <= 0 or current < 0:
        return ""
    percent = german.number(Decimal(abs(current - previous)) * 100 / previous, 0)
    if percent == "0":
        return "Witterungsbereinigt haben Sie so viel Wärme verbraucht wie im Vorjahr."
    direction = "mehr" if current > previous else "weniger"
    return f"Witterungsbereinigt haben Sie {percent} % {direction} Wärme verbraucht als im Vorjahr."
