"""A postal address, and reading one from a line of text."""

import re
from dataclasses import dataclass

_TOWN = re.compile(r"(.*\S)[\s,]+(?:D-)?([0-9]{5})[\s,]+(\D.*)")
_GERMANY = re.compile(r"[\s,]+Deutschland$", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Address:
    street: str
    postcode: str
    city: str
    country: str = "DE"

    def __str__(self) -> str:
        return f"{self.street}, {self.postcode} {self.city}"


def parse_address(text: str) -> Address | None:
    """Reads "Neuer Weg 5, 12345 Neustadt". None where the text has no street, postcode and town."""
    line = ", ".join(" ".join(part.split()) for part in text.splitlines() if part.strip())
    found = _TOWN.fullmatch(_GERMANY.sub("", line))
    # What follows the town after a comma may be another country.
    if found is None or "," in found[3]:
        return None
    return Address(found[1].rstrip(", "), found[2], found[3].rstrip("."))
