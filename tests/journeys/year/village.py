"""An invented village: who takes heat there, and the lists that its cooperative keeps."""

from dataclasses import dataclass
from decimal import Decimal

from tests.networks.factories import make_iban

SUPPLIER = "Bürgerwärme Lindach eG"
ACCOUNT = make_iban(700)
TARIFF = "Lindacher Holzwärme"

_SURNAMES = ("Aigner", "Böhm", "Çelik", "Dörfler", "Eß", "Fuchs", "Grün", "Huber-Öttl")
_FIRST_NAMES = ("Anna", "Jürgen", "Zoë", "Käthe", "Xaver")


@dataclass(frozen=True)
class House:
    index: int

    @property
    def contract(self):
        return f"L-{self.index:03}"

    @property
    def first_name(self):
        return _FIRST_NAMES[self.index % 5]

    @property
    def surname(self):
        return _SURNAMES[self.index % 8]

    @property
    def kw(self):
        """Below the minimum, within the first step, on its limit, and above it."""
        return Decimal(("8", "12.5", "20", "27")[self.index % 4])

    @property
    def meter(self):
        return f"{640_000 + self.index:08}"

    @property
    def opening(self):
        return 31_000 + 1_117 * self.index

    @property
    def last_year_kwh(self):
        return int(self.kw * 1_100) + 37 * self.index

    @property
    def kwh(self):
        return self.last_year_kwh + 53 * (self.index % 11 - 5)

    @property
    def instalment(self):
        return int(self.kw) * 42 + 10 * (self.index % 7)

    @property
    def iban(self):
        """Empty for those who transfer."""
        return make_iban(self.index) if self.index <= 8 else ""


HOUSES = [House(index) for index in range(1, 41)]
RETURNED, SOLD, LEAVING, EXCHANGED, MISREAD = (HOUSES[n] for n in (1, 10, 13, 16, 21))
NEW_METER, KWH_ON_OLD_METER = "71000001", 7_400
NEW_HOUSE, NEW_HOUSE_METER, KWH_OF_NEW_HOUSE = "V-00001", "71000002", 7_350
BUYER, KWH_OF_SELLER = "V-00002", 19_213
CONNECTION_COSTS, RETURN_FEE = Decimal(6_200), Decimal("3.50")
RAISE = 9
"""Per cent by which the instalments follow the price change."""


def german(number):
    return f"{number:,}".translate(str.maketrans(",.", ".,"))


def customer_list(*, mended):
    """As Excel saves it after years of several hands. Unmended, it has a day that never was."""
    lines = [
        "Anschlussnehmer Bürgerwärme Lindach;;;",
        "Stand: Jahreswechsel 2024/25;;;",
        "",
        "Vertrags-Nr.;Nachname;Vorname;Strasse;PLZ;Wohnort;Tarif;Anschlusswert (kW);Wärme seit;"
        "Zähler-Nr.;Einheit;Stand bei Übernahme;abgerechnet bis;Vorjahresverbrauch;Abschlag;"
        "IBAN;Mandatsreferenz;Mandatsdatum;Schlüssel beim Nachbarn",
    ]
    for house in HOUSES:
        n = house.index
        since = ("01.01.2016", "1.1.16", "2016-01-01")[n % 3]
        spaced = " ".join(house.iban[start : start + 4] for start in range(0, 22, 4))
        cells = [
            house.contract,
            f" {house.surname} " if n % 6 == 0 else house.surname,
            house.first_name,
            f"Am Anger {n}",
            "1234" if n % 2 else "01234",
            "Lindach",
            TARIFF if n % 5 else "holz",
            german(house.kw) + (" kW" if n % 7 == 0 else ""),
            "31.11.2015" if n == 33 and not mended else since,
            house.meter,
            "kWh" if n % 4 else "kwh",
            german(house.opening),
            "31.12.2024",
            german(house.last_year_kwh),
            f"{german(house.instalment)},00 €",
            *([spaced, f"LIN-{n}", "12.11.2015"] if house.iban else ["-", "", ""]),
            "ja" if n % 9 == 0 else "",
        ]
        lines += [";".join(cells), *([";;;;"] if n % 15 == 0 else [])]
    lines.append(f"Summe;;;;;;;{german(sum(house.kw for house in HOUSES))}")
    return "\r\n".join(lines).encode("cp1252")


def table(*rows):
    return "\r\n".join(";".join(map(str, row)) for row in rows).encode("utf-8-sig")
