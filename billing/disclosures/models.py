from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from core.fields import QuantityField
from core.models import Audited


class AverageUse(Audited):
    """The average customer that an invoice compares with (FFVAV § 5 (1) no. 6)."""

    SUPPLIER_PATH = "network__supplier"

    network = models.ForeignKey(
        "networks.Network", models.CASCADE, related_name="average_uses", verbose_name="Netz"
    )
    building_type = models.CharField(
        "Gebäudeart",
        max_length=60,
        blank=True,
        help_text="Wie bei den Abnahmestellen. Leer gilt der Wert für die ohne Gebäudeart.",
    )
    yearly_kwh = models.PositiveIntegerField(
        "Verbrauch in kWh im Jahr", null=True, blank=True, validators=[MinValueValidator(1)]
    )
    kwh_per_m2 = QuantityField(
        "Verbrauch in kWh je m² und Jahr",
        places=1,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(1))],
        help_text="Geht vor, wo die beheizte Fläche bekannt ist.",
    )
    source = models.CharField(
        "Quelle", max_length=140, blank=True, help_text="Steht auf der Rechnung."
    )

    class Meta:
        verbose_name = "Vergleichsverbrauch"
        verbose_name_plural = "Vergleichsverbräuche"
        ordering = ["network_id", "building_type"]
        constraints = [
            models.UniqueConstraint(fields=["network", "building_type"], name="one_average_use"),
            models.CheckConstraint(
                condition=~models.Q(yearly_kwh=None, kwh_per_m2=None),
                name="average_use_has_figure",
                violation_error_message="Bitte tragen Sie mindestens einen Verbrauch ein.",
            ),
        ]

    def __str__(self) -> str:
        return f"Vergleichsverbrauch {self.building_type or 'ohne Gebäudeart'}"

    def get_absolute_url(self) -> str:
        return reverse("billing:average-use-edit", args=[self.pk])
