"""Invented figures in the shapes of GENESIS downloads."""

import io
import zipfile

import openpyxl

FOOTER = "__________\n© Statistisches Bundesamt (Destatis), 2025\nStand: 02.02.2025 / 07:00:00\n"

CLASSIC = f"""Tabelle: 61111-0002
Ein Preisindex: Deutschland, Monate;;;;
Deutschland;;;;;
;;Wärmeindex;;Veränderung zum Vormonat;
;;2020=100;2020=100;in (%);in (%)
2024;November;150,0;e;-;
;Dezember;151,5;e;1,0;e
2025;Januar;149,9;p;-1,1;p
;Februar;...;;...;
{FOOTER}"""

_NEW = (
    "statistics_code;statistics_label;time_code;time_label;time;"
    "1_variable_code;1_variable_label;1_variable_attribute_code;1_variable_attribute_label;"
    "2_variable_code;2_variable_label;2_variable_attribute_code;2_variable_attribute_label;"
    "value;value_unit;value_variable_code;value_variable_label\n"
)
_GERMANY = "DINSG;Deutschland insgesamt;DG;Deutschland"
_MONTHS = [(2025, "01", "149,9"), (2024, "11", "150,0"), (2025, "02", "..."), (2024, "12", "151,5")]

FLAT = _NEW + "".join(
    f"61111;Preise;JAHR;Jahr;{year};MONAT;Monate;MONAT{month};Monat;{_GERMANY};{figure}\n"
    for year, month, value in _MONTHS
    for figure in ("0,4;%;PREIS1;in", f"{value};2020=100;PREIS1;Wärmeindex")
)

OLD_FLAT = (
    "Statistik_Code;Statistik_Label;Zeit_Code;Zeit_Label;Zeit;"
    "1_Merkmal_Code;1_Merkmal_Label;1_Auspraegung_Code;1_Auspraegung_Label;"
    "2_Merkmal_Code;2_Merkmal_Label;2_Auspraegung_Code;2_Auspraegung_Label;"
    "PREIS1__Wärmeindex__2020=100;PREIS1__Wärmeindex__q;PREIS1__Wärmeindex__Prozent\n"
) + "".join(
    f"61111;Preise;JAHR;Jahr;{year};{_GERMANY};MONAT;Monate;MONAT{month};Monat;{value};e;0,4\n"
    for year, month, value in _MONTHS
)

WIDE = """Tabelle: 61241-0004
Producer price index: Germany, months;;;
Producer price index (2021=100);;;
;;2024;;2025;;;
;;December;;January;;February;
GP19-353;  District heat;180.1;e;181.125;e;...;
GP19-1101;  Spirits of more than 15%;101.0;e;x;;/;
"December 2024:
a footnote"
© Statistisches Bundesamt (Destatis), 2025
"""


def product(code, value, *, statistic="61241", time="MONAT;Monate;MONAT03;März", base=2021):
    row = f"{statistic};Preise;JAHR;Jahr;2025;{time};GP19M3;Güter;{code};Ein Gut"
    return f"{_NEW}{row};{value};{base}=100;PREIS1;Erzeugerpreisindex\n"


def zipped(text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(zipfile.ZipInfo("tabelle.csv"), text.encode("utf-8-sig"))
    return buffer.getvalue()


def workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "61111-0002"
    for row in (
        ["Wärmeindex (2020=100)"],
        ["Jahr\nMonate", None, "Gruppen"],
        [None, None, "Insgesamt"],
        ["2024", "November", 150],
        [None, "Dezember", 151.5],
        ["2025", "Januar", 149.9],
        [None, "Februar", "..."],
        ["______________"],
    ):
        book.active.append(row)
    book.save(buffer)
    return buffer.getvalue()
