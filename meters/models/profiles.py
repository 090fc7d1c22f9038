from decimal import Decimal

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from core import german
from core.fields import QuantityField
from core.models import Audited
from meters.seasons import Profile

MONTH_FIELDS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip


def _weight(month: int) -> QuantityField:
    return QuantityField(german.MONTHS[month - 1], places=2, validators=[MinValueValidator(0)])


class SeasonalProfile(Audited):
    """A customer group's own weights, in per mille. Contracts without one use the default."""

    name = models.CharField("Name", max_length=100, unique=True)
    january = _weight(1)
    february = _weight(2)
    march = _weight(3)
    april = _weight(4)
    may = _weight(5)
    june = _weight(6)
    july = _weight(7)
    august = _weight(8)
    september = _weight(9)
    october = _weight(10)
    november = _weight(11)
    december = _weight(12)
    even_summer = models.BooleanField(
        "Juni bis August gleichmäßig auf ihre 92 Tage verteilen", default=True
    )
    flat_percent = QuantityField(
        "Warmwasseranteil in %",
        places=2,
        default=Decimal(0),
        validators=[MinValueValidator(0), MaxValueValidator(100)],
        help_text="Dieser Teil des Jahresverbrauchs fällt jeden Tag gleich an; "
        "die Monatsgewichte verteilen den Rest.",
    )

    class Meta:
        verbose_name = "Jahreszeitenprofil"
        verbose_name_plural = "Jahreszeitenprofile"
        ordering = ["name"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(
                    flat_percent__range=(0, 100), **{f"{name}__gte": 0 for name in MONTH_FIELDS}
                ),
                name="profile_shares_in_range",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("meters:profile", args=[self.pk])

    def clean(self) -> None:
        weights = self.weights
        if None not in weights and (total := sum(weights)) != 1000:
            raise ValidationError(
                f"Die Monatsgewichte ergeben {german.number(total)} statt 1.000 Promille."
            )

    @property
    def weights(self) -> list[Decimal]:
        return [getattr(self, name) for name in MONTH_FIELDS]

    @property
    def profile(self) -> Profile:
        return Profile.per_mille(
            self.weights, even_summer=self.even_summer, flat_percent=self.flat_percent
        )
