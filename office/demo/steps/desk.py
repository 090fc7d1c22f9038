"""Invented logos, and a morning's calls, follow-ups and faults."""

from datetime import datetime, time, timedelta
from io import BytesIO
from typing import Any

from django.utils import timezone

from contracts.models import Contract
from core.models import User
from core.rights import Role
from meters.models import ReadingRound
from meters.rounds.operations import note_missed_visit
from meters.rounds.queries import missing
from networks.models import Supplier
from networks.operations import save_supplier
from office.demo.stage import Demo
from workflows.faults.operations import report_visit, schedule_visit
from workflows.requests.models import CustomerRequest
from workflows.requests.operations import NewRequest, file_request

Kind = CustomerRequest.Kind


def draw_logos(demo: Demo) -> None:
    for supplier in Supplier.objects.filter(logo_document=None):
        save_supplier(supplier, logo=("logo.png", _logo(supplier)), actor=None)


def _logo(supplier: Supplier) -> bytes:
    """Three rising bars in a disc, beside the first two words of the name."""
    from PIL import Image, ImageDraw, ImageFont, ImageOps  # slow to load

    from core.pdf.fetcher import FONTS

    image = Image.new("RGB", (640, 160), "white")
    pen = ImageDraw.Draw(image)
    pen.ellipse((4, 4, 156, 156), fill=supplier.colour)
    for step in range(3):
        left = 42 + 28 * step
        pen.rounded_rectangle((left, 78 - 20 * step, left + 18, 118), radius=9, fill="white")
    for line, word in enumerate(supplier.name.split()[:2]):
        font = ImageFont.truetype(str(FONTS / "SourceSansPro-Semibold.ttf"), 74 - 24 * line)
        pen.text((178, 2 + 86 * line), word, font=font, fill="#55656e" if line else supplier.colour)
    saved = BytesIO()
    image.crop(ImageOps.invert(image).getbbox()).save(saved, "PNG")
    return saved.getvalue()


def take_calls(demo: Demo) -> None:
    plain = Contract.objects.filter(pk__in=demo.contract_ids[:40]).order_by("pk")
    contracts = list(plain.select_related("customer", "supply_point__network__supplier"))
    technician = User.objects.filter(role=Role.TECHNICIAN).latest("pk")
    admin = User.objects.filter(role=Role.ADMIN).latest("pk")
    if round_ := ReadingRound.objects.filter(closed_on=None).first():
        for stop in missing(round_)[:1]:
            note_missed_visit(round_, stop, day=demo.today, today=demo.today, actor=technician)
    if len(contracts) < 4:
        return
    first, second, third, fourth = contracts[:4]
    _take(demo, first, Kind.CALL, "Fragt nach dem Preis im nächsten Jahr.", ago=0, due=0)
    _take(demo, first, Kind.FOLLOW_UP, "Nachfragen, ob das Dach gedämmt ist.", ago=20, due=3)
    text = "Der Graben vor dem Haus ist seit Wochen offen."
    _take(demo, second, Kind.COMPLAINT, text, ago=9, due=5, owner=admin)
    for contract, ago, text in (
        (third, 30, "Die Station klopft nachts."),
        (fourth, 0, "Die Heizkörper bleiben kalt."),
    ):
        fault, now = _take(demo, contract, Kind.FAULT, text, ago=ago, due=-ago), _at(demo, ago)
        visit: Any = {"technician": technician, "visit_on": now.date(), "visit_time": time(14)}
        schedule_visit(fault, **visit, now=now, actor=demo.clerk)
        if ago:
            text, now = "Luft im Heizkreis. Entlüftet und nachgefüllt.", now + timedelta(hours=7)
            report_visit(fault, text=text, is_fixed=True, now=now, actor=technician)
    network = first.supply_point.network_id
    for contract in [one for one in contracts[4:] if one.supply_point.network_id == network][:2]:
        _take(demo, contract, Kind.FAULT, "Seit heute früh kein warmes Wasser.", ago=0, due=0)


def _take(
    demo: Demo, contract: Contract, kind: str, text: str, *, ago: int, due: int, **stated: Any
) -> CustomerRequest:
    new = NewRequest(
        kind=kind,
        channel=CustomerRequest.Channel.OFFICE,
        supplier=contract.supplier,
        contract=contract,
        sender_name=contract.customer.name,
        sender_phone=contract.customer.phone,
        text=text,
        due_on=demo.today + timedelta(due),
        **{"owner": demo.clerk, **stated},
    )
    return file_request(new, now=_at(demo, ago), actor=demo.clerk)


def _at(demo: Demo, days_ago: int) -> datetime:
    return timezone.make_aware(datetime.combine(demo.today - timedelta(days_ago), time(7, 50)))
