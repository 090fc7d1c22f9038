"""Sender and recipient as documents show them. Text only, so that a copy can be frozen as JSON."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Letterhead:
    name: str
    street: str
    postcode: str
    city: str
    phone: str = ""
    email: str = ""
    website: str = ""
    tax_number: str = ""
    vat_id: str = ""
    register: str = ""
    management: str = ""
    bank_name: str = ""
    iban: str = ""
    bic: str = ""
    creditor_id: str = ""
    colour: str = "#0f5c6e"
    logo_document_id: int | None = None


@dataclass(frozen=True)
class Recipient:
    """`addition` says who gets the post for `name`, or for whom `name` acts."""

    name: str
    street: str
    postcode: str
    city: str
    addition: str = ""
    country: str = "DE"
    customer_number: str = ""
    kind: str = "consumer"
    email: str = ""
    vat_id: str = ""
    leitweg_id: str = ""
    greeting: str = ""
    """A letter's first line, where the person's salutation is known."""

    @property
    def lines(self) -> list[str]:
        """The address window's lines."""
        country = "" if self.country == "DE" else COUNTRIES.get(self.country, self.country).upper()
        lines = [self.name, self.addition, self.street, f"{self.postcode} {self.city}", country]
        return [line for line in lines if line]

    @property
    def window(self) -> str:
        return "\n".join(self.lines)


COUNTRIES = {
    "DE": "Deutschland", "AT": "Österreich", "CH": "Schweiz", "BE": "Belgien", "BG": "Bulgarien",
    "DK": "Dänemark", "EE": "Estland", "FI": "Finnland", "FR": "Frankreich", "GR": "Griechenland",
    "IE": "Irland", "IL": "Israel", "IT": "Italien", "CA": "Kanada", "HR": "Kroatien",
    "LV": "Lettland", "LI": "Liechtenstein", "LT": "Litauen", "LU": "Luxemburg", "MT": "Malta",
    "NL": "Niederlande", "NO": "Norwegen", "PL": "Polen", "PT": "Portugal", "RO": "Rumänien",
    "SE": "Schweden", "SK": "Slowakei", "SI": "Slowenien", "ES": "Spanien", "CZ": "Tschechien",
    "TR": "Türkei", "HU": "Ungarn", "US": "Vereinigte Staaten", "GB": "Vereinigtes Königreich",
    "CY": "Zypern",
}  # fmt: skip
