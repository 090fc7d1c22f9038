from decimal import Decimal

from core import german
from core.imports.uploads import upload
from meters.models import Reading
from meters.table_imports.readings import ReadingImporter
from office.demo.stage import Demo


def upload_a_reading_list(demo: Demo) -> None:
    """Left at its preview: a title, lost zeros and a heading that has to be mapped."""
    assert demo.clerk
    lines = ["Zwischenablesung (erfundene Daten)", "", "Gerät;Ablesedatum;Zählerstand"]
    readings = Reading.objects.filter(installation__removed_on=None, day__lt=demo.today)
    for contract_id in demo.contract_ids[:5]:
        own = readings.filter(installation__supply_point__contracts=contract_id)
        if last := own.select_related("installation__meter").order_by("day").last():
            number = last.installation.meter.number.lstrip("0")
            value = german.number(last.value * Decimal("1.05"), 1)
            lines.append(f"{number};{demo.today:%d.%m.%y};{value}")
    content = "\r\n".join(lines).encode("cp1252")
    upload(ReadingImporter(), "zwischenablesung.csv", [content], actor=demo.clerk)
