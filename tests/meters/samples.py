"""Invented gateway files, in the shape that the real tools write."""

import json


def telegram(number="70001234", at="2025-03-10T11:00:00Z", **fields):
    base = {"_": "telegram", "media": "heat", "meter": "beispiel", "id": number, "timestamp": at}
    return json.dumps({**base, **fields}) + "\n"


def record(unit, value, storage=0, function="Instantaneous value", more=""):
    return (
        f"<DataRecord><Function>{function}</Function><StorageNumber>{storage}</StorageNumber>"
        f"{more}<Unit>{unit}</Unit><Value>{value}</Value></DataRecord>\n"
    )


def readout(*records, number="7001234", medium="Heat: Outlet"):
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<MBusData>\n<SlaveInformation>'
        f"<Id>{number}</Id><Medium>{medium}</Medium></SlaveInformation>\n"
        f"{''.join(records)}</MBusData>\n"
    )


JSON_LINES = telegram(total_kwh=812.5, return_c=41.2, target_kwh=700, target_date="2025-02-28")
XML = readout(
    record("Energy (10 kWh)", 11, more="<Tariff>1</Tariff><Device>0</Device>"),
    record("Energy (10 kWh)", 22, more="<Tariff>0</Tariff><Device>2</Device>"),
    record("Energy (10 kWh)", 400, storage=1),
    record("Energy (10 kWh)", 512),
    record("Volume (1e-2  m^3)", 12345),
    record("Power (100 W)", 990, function="Maximum value"),
    record("Power (100 W)", 47),
    record("Return temperature (1e-2 deg C)", 4450),
    record("Time Point (time &amp; date)", "2025-03-10T09:30:00"),
    record("Time Point (date)", "2024-12-31", storage=1),
)
ELVACO = (
    "#serial-number;device-identification;created;energy,Wh,inst-value,0,0,1;"
    "energy,Wh,inst-value,1,0,0;energy,Wh,inst-value,0,0,0;return-temp,°C,inst-value,0,0,0\r\n"
    "0016000001;70001234;2025-03-10 23:00:00;1000;2000;5120000;44,5\r\n"
    "0016000001;70001234;2025-03-11 00:00:00;1000;2000;5123000;41,0\r\n"
    "#serial-number;device-identification;created;volume,m3,inst-value,0,0,0\r\n"
    "0016000001;80005678;2025-03-11 00:00:00;6,70\r\n"
)
