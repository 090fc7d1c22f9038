"""The statutory figures that ship with the product."""

from datetime import date
from decimal import Decimal

from simple_history.utils import bulk_create_with_history

from tariffs.models import Rate

_SECONDARY = "Aus zweiter Hand; bitte prüfen."
_VAT = {"2007-01": "19", "2020-07": "16", "2021-01": "19"}
# The rate stood still for these years, but it is set anew each half-year (BGB § 247 (1)).
_NEGATIVE = {f"{half // 2}-{half % 2 * 6 + 1:02}": "-0.88" for half in range(4033, 4046)}
_SHIPPED = {
    Rate.Kind.STANDARD_VAT: _VAT,
    Rate.Kind.REDUCED_VAT: {"2007-01": "7", "2020-07": "5", "2021-01": "7"},
    Rate.Kind.HEAT_VAT: _VAT | {"2022-10": "7", "2024-04": "19"},
    Rate.Kind.CO2: {"2023-01": "30", "2024-01": "45", "2025-01": "55", "2026-01": "60"},
    Rate.Kind.ETS: {"2023-01": "80.40", "2024-01": "83.68", "2025-01": "65.01", "2026-01": "73.86"},
    Rate.Kind.BASE_INTEREST: _NEGATIVE | {
        "2023-01": "1.62", "2023-07": "3.12", "2024-01": "3.62", "2024-07": "3.37",
        "2025-01": "2.27", "2025-07": "1.27", "2026-01": "1.27", "2026-07": "1.52",
    },
}  # fmt: skip


def seed_rates() -> None:
    """Goes by the history, so that a row that staff moved or deleted does not come back."""
    seen = set(Rate.history.values_list("kind", "valid_from"))
    seen |= set(Rate.objects.values_list("kind", "valid_from"))
    rows = []
    for kind, values in _SHIPPED.items():
        for month, value in values.items():
            day = date.fromisoformat(f"{month}-01")
            unsure = kind == Rate.Kind.ETS or (kind == Rate.Kind.BASE_INTEREST and day.year == 2026)
            note = _SECONDARY if unsure else ""
            if (kind, day) not in seen:
                rows.append(Rate(kind=kind, valid_from=day, value=Decimal(value), note=note))
    bulk_create_with_history(rows, Rate)
