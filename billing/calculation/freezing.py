"""Copies in the invoice's own stored format, which outlives changes to the calculation."""

from dataclasses import fields
from functools import lru_cache

from billing import content
from core.media import Medium
from meters.consumption import MeterUse
from tariffs.engine.book import PriceNote
from tariffs.engine.lines import Cost


def frozen_line(cost: Cost) -> content.Line:
    return content.Line(
        kind=cost.kind,
        component=cost.component,
        label=cost.label,
        period=cost.period,
        quantity=cost.quantity,
        unit=cost.unit,
        price=cost.price,
        price_unit=cost.price_unit,
        net=cost.net,
        vat_rate=cost.vat_rate,
        share=cost.share,
        workings=cost.workings,
        is_levy=cost.is_levy,
        gross=cost.gross,
        is_cooling=cost.medium is Medium.COOLING,
    )


@lru_cache(maxsize=2048)
def frozen_note(note: PriceNote) -> content.PriceNote:
    inputs = tuple(
        content.PriceInput(one.symbol, one.label, one.window, one.value, one.base, one.is_fuel)
        for one in note.inputs
    )
    values = {field.name: getattr(note, field.name) for field in fields(content.PriceNote)}
    return content.PriceNote(**{**values, "inputs": inputs})


def frozen_use(use: MeterUse) -> content.MeterUse:
    meter = use.meter
    return content.MeterUse(
        installation_id=meter.id,
        number=meter.number,
        unit=meter.unit,
        period=use.period,
        registers=tuple(
            content.Register(r.day, r.value, r.amount, r.label, r.estimated, r.read_on)
            for r in use.registers
        ),
        used=use.used,
        is_water=meter.is_water,
        remote=meter.remote,
        medium=meter.stated_medium,
        is_deducted=use.is_deducted,
    )
