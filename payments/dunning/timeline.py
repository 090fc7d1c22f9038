"""Suspensions among a contract's events."""

from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from contracts import providers
from contracts.models import Contract
from core.registry import Link
from payments.dunning.models import Suspension


@providers.steps.at(60)
def _suspend(contract: Contract) -> Iterator[tuple[Link, str]]:
    if contract.supply_start:
        yield (
            Link("Versorgung einstellen", reverse("payments:suspension-order", args=[contract.pk])),
            "Sofort bei Gefahr, Umgehung der Messung oder Störung; sonst nach einer Androhung.",
        )


@providers.moments
def _suspensions(contract: Contract) -> Iterator[tuple[date, str, str]]:
    for suspension in Suspension.objects.filter(contract=contract):
        rule = (
            "Das ist zwei Wochen nach der Androhung erlaubt (§ 33 Abs. 2 AVBFernwärmeV)."
            if suspension.ground == Suspension.Ground.ARREARS
            else "Das ist ohne Frist erlaubt (§ 33 Abs. 1 AVBFernwärmeV)."
        )
        reason = f"Grund: {suspension.get_ground_display()}. {rule}"
        yield suspension.ordered_on, "Einstellung angeordnet", reason
        if suspension.suspended_on:
            yield suspension.suspended_on, "Versorgung eingestellt", "Feste Preise laufen weiter."
        if suspension.ended_on:
            yield suspension.ended_on, "Sperre beendet", suspension.end_note
