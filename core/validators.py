"""Checks for identifiers, for model fields, forms and imports alike."""

import re

from django.core.exceptions import ValidationError
from stdnum import bic, iban
from stdnum.de import leitweg
from stdnum.eu import at_02, vat
from stdnum.exceptions import InvalidChecksum
from stdnum.exceptions import ValidationError as InvalidNumber


def compact(identifier: str) -> str:
    """An IBAN, BIC or VAT id as it is stored: no spaces, upper case."""
    return "".join(identifier.split()).upper()


def validate_iban(value: str) -> None:
    try:
        iban.validate(value, check_country=False)
    except InvalidChecksum:
        raise ValidationError(
            f"Die Prüfziffern der IBAN {value} stimmen nicht. Bitte auf Tippfehler prüfen."
        ) from None
    except InvalidNumber:
        raise ValidationError(
            f"„{value}“ ist keine IBAN: Land oder Länge stimmen nicht (deutsche haben 22 Stellen)."
        ) from None


def validate_bic(value: str) -> None:
    if not bic.is_valid(value):
        raise ValidationError(f"„{value}“ ist kein BIC. Ein BIC hat 8 oder 11 Zeichen.")


def validate_creditor_id(value: str) -> None:
    if not at_02.is_valid(value):
        raise ValidationError(f"Die Prüfziffern der Gläubiger-ID {value} stimmen nicht.")


def validate_vat_id(value: str) -> None:
    if not vat.is_valid(value):
        raise ValidationError(f"„{value}“ ist keine gültige USt-IdNr. (etwa DE und 9 Ziffern).")


def validate_leitweg_id(value: str) -> None:
    if not leitweg.is_valid(value):
        raise ValidationError(f"Aufbau oder Prüfziffern der Leitweg-ID {value} stimmen nicht.")


def validate_postcode(value: str) -> None:
    if not re.fullmatch(r"[0-9]{5}", value):
        raise ValidationError(f"„{value}“ ist keine Postleitzahl. Sie hat fünf Ziffern.")


def validate_colour(value: str) -> None:
    if not re.fullmatch(r"#[0-9a-fA-F]{6}", value):
        raise ValidationError("Bitte eine Farbe wie #0f5c6e angeben.")
