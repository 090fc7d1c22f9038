from decimal import Decimal

from core import german
from core.imports.uploads import upload
from meters.models import Reading
from meters.table_imports.readings import ReadingImporter
from office.demo.stage import Demo
from workflows.takeover.importer import ContractImporter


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


def upload_a_workbook(demo: Demo) -> None:
    """Left at its questions: a heading over two rows, a remark, a total and no numbers."""
    assert demo.clerk
    lines = [
        f"Wärmeabrechnung {demo.today.year - 1} (erfundene Daten)",
        "",
        "Anschlussnehmer;Anschrift;kW;Versorgt seit;WMZ-Nr.;Zählerstand;;Abschlag",
        ";;;;;alt;neu;mtl.",
        "Ida Beispiel;Mühlweg 1, 01234 Musterstadt;12;01.10.2018;99100001;81200;96750;160,-",
        "Fam. Exempel;Mühlweg 3, 01234 Musterstadt;15;01.10.2018;99100002;99400;defekt;190,-",
        "Summe;;27;;;;;350,-",
    ]
    upload(ContractImporter(), "ortsteil.csv", ["\r\n".join(lines).encode()], actor=demo.clerk)
