from django.db import models
from django.urls import reverse

from core import german
from core.fields import QuantityField
from core.models import Audited


class Rate(Audited):
    """A figure set by law, with the first day on which it applies."""

    class Kind(models.TextChoices):
        HEAT_VAT = "heat_vat", "Umsatzsteuer auf Wärme"
        STANDARD_VAT = "standard_vat", "Umsatzsteuer, Regelsatz"
        REDUCED_VAT = "reduced_vat", "Umsatzsteuer, ermäßigter Satz"
        CO2 = "co2", "CO2-Preis nach Lieferjahr"
        ETS = "ets", "CO2-Preis für Anlagen im EU-Emissionshandel nach Rechnungsjahr"
        BASE_INTEREST = "base_interest", "Basiszinssatz"

    kind = models.CharField("Art", max_length=20, choices=Kind)
    valid_from = models.DateField("Gültig ab")
    value = QuantityField("Wert", places=2, help_text="In Prozent, CO2-Preise in € je Tonne.")
    note = models.CharField("Quelle oder Anmerkung", max_length=200, blank=True)

    class Meta:
        verbose_name = "Gesetzlicher Satz"
        verbose_name_plural = "Gesetzliche Sätze"
        ordering = ["kind", "valid_from"]
        constraints = [
            models.UniqueConstraint(fields=["kind", "valid_from"], name="one_rate_per_day"),
            models.CheckConstraint(
                condition=models.Q(value__gte=0) | models.Q(kind="base_interest"),
                name="only_interest_is_negative",
                violation_error_message="Nur der Basiszinssatz kann negativ sein.",
            ),
            models.CheckConstraint(
                condition=models.Q(value__lt=100) | models.Q(kind__in=["co2", "ets"]),
                name="percentage_below_100",
                violation_error_message="Ein Prozentsatz muss unter 100 liegen.",
            ),
            models.CheckConstraint(
                condition=~models.Q(kind__in=["co2", "ets"])
                | models.Q(valid_from__month=1, valid_from__day=1),
                name="co2_price_by_year",
                violation_error_message="Ein CO2-Preis gilt ab dem 1. Januar eines Jahres.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} ab {german.day(self.valid_from)}"

    def get_absolute_url(self) -> str:
        return reverse("tariffs:rates")
