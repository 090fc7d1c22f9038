"""The registers that issued invoices show, against today's readings."""

from collections.abc import Iterable, Iterator
from datetime import date

from billing.calculation.inputs import Inputs
from billing.calculation.neighbours import Invoiced
from billing.content import MeterUse
from meters.consumption import Metering
from meters.contradictions import contradictions
from meters.registers import Register
from meters.seasons import Profile

Key = tuple[int, date]
"""Of a register: its installation and its day."""


def registers_of(uses: Iterable[MeterUse]) -> dict[Key, Register]:
    return {
        (use.installation_id, r.day): Register(
            r.day, r.value, r.amount, r.kind, r.estimated, r.read_on
        )
        for use in uses
        for r in use.registers
    }


def contradicted(
    invoice: Invoiced, metering: Metering, profile: Profile, *, only: date | None = None
) -> dict[Key, str]:
    """The invoice's registers, or `only` those of one day, that today's readings speak against,
    each with a sentence."""
    found = {}
    for use in invoice.meters:
        pk, printed = use.installation_id, list(registers_of([use]).values())
        for day, text in contradictions(metering, pk, use.number, printed, profile, only).items():
            found[pk, day] = text
    return found


def hold(inputs: Inputs) -> Iterator[str]:
    """A bill that began at a wrong register would settle the error of the invoice before."""
    if inputs.preceding is None:
        return
    before, profile = inputs.preceding
    if found := contradicted(before, inputs.metering, profile, only=before.days.last):
        yield (
            f"Die Rechnung {before.number} ist überholt: {' '.join(found.values())} "
            "Rechnen Sie sie zuerst neu ab, oder belassen Sie sie mit einem Grund. Sonst wird der "
            "Unterschied mit dieser Rechnung und zu ihren Preisen ausgeglichen."
        )
