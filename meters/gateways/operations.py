from datetime import datetime
from typing import BinaryIO

from django.db import transaction
from django.utils import timezone

from core import audit, german
from core.errors import Refused
from core.models import Actor
from core.tokens import digest_of, new_token
from meters.gateways.receiving import Receipt, receive
from meters.models import Gateway, Meter, UnknownMeter
from meters.telegrams import files


@transaction.atomic
def issue_token(gateway: Gateway, *, actor: Actor) -> str:
    """Saves the gateway. Only the token's hash is kept, and an earlier token stops working."""
    token = new_token()
    gateway.token_hash = digest_of(token)
    gateway.save()
    audit.record(actor, gateway, "Neuer Schlüssel erzeugt")
    return token


def gateway_for(token: str) -> Gateway | None:
    return Gateway.objects.filter(token_hash=digest_of(token), active=True).first()


def take_delivery(gateway: Gateway, body: BinaryIO, *, now: datetime) -> Receipt:
    """Good lines are stored even beside damaged ones: a gateway cannot mend and resend."""
    row = Gateway.objects.filter(pk=gateway.pk)
    try:
        with transaction.atomic():
            receipt = receive(
                files.read(body),
                source=f"Gateway {gateway.name}",
                actor=None,
                today=timezone.localdate(now),
                supplier=gateway.supplier,
                now=now,
            )
    except Refused as refusal:
        row.update(last_seen=now, last_result=f"Abgewiesen: {refusal.message}")
        raise
    summary = (
        f"{german.number(receipt.created)} neu, {german.number(receipt.unchanged)} unverändert."
    )
    if passed := [*receipt.errors, *receipt.skipped]:
        summary += f" {german.number(len(passed))} nicht übernommen, darunter: {passed[0].reason}"
    row.update(last_seen=now, last_result=summary)
    return receipt


@transaction.atomic
def assign_address(unknown: UnknownMeter, meter: Meter) -> None:
    """From now on, telegrams from that address are the meter's."""
    if Meter.objects.filter(radio_id=unknown.number).exclude(pk=meter.pk).exists():
        raise Refused("Diese Adresse gehört schon zu einem anderen Zähler.")
    meter.radio_id, meter.remote_readable = unknown.number, True
    meter.save(update_fields=["radio_id", "remote_readable"])
    unknown.delete()


def set_ignored(unknown: UnknownMeter, ignored: bool, *, actor: Actor) -> None:
    unknown.ignored = ignored
    unknown.save(update_fields=["ignored"])
    what = "als fremd ausgeblendet" if ignored else "wieder eingeblendet"
    audit.record(actor, None, f"Unbekannter Zähler {unknown.number} {what}")
