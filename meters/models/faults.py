from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from core.periods import Period
from meters.models.devices import Installation


class MeterFault(models.Model):
    """Days on which a meter reported an error or stood still. It is open until staff close it."""

    SUPPLIER_PATH = "installation__supply_point__network__supplier"

    installation = models.ForeignKey(
        Installation, models.CASCADE, related_name="faults", verbose_name="Zähler"
    )
    first_day = models.DateField("Vom")
    last_day = models.DateField("Bis")
    report = models.CharField(
        "Meldung des Geräts", max_length=150, blank=True, help_text="Leer bei einem Stillstand."
    )
    holds = models.BooleanField("Hält Rechnungen an", default=True)
    closed_at = models.DateTimeField("Erledigt am", null=True)
    closed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Erledigt von",
    )
    reason = models.CharField("Ergebnis", max_length=300, blank=True)
    ignored = models.BooleanField("Dieselbe Meldung wird übergangen", default=False)

    class Meta:
        verbose_name = "Zählerstörung"
        verbose_name_plural = "Zählerstörungen"
        ordering = ["first_day", "pk"]
        constraints = [
            models.CheckConstraint(condition=Q(last_day__gte=F("first_day")), name="fault_in_order")
        ]

    def __str__(self) -> str:
        return f"Störung des Zählers {self.installation.meter}"

    def get_absolute_url(self) -> str:
        return reverse("meters:fault", args=[self.pk])

    @property
    def days(self) -> Period:
        return Period(self.first_day, self.last_day)

    @property
    def finding(self) -> str:
        return f"Das Gerät meldet {self.report}" if self.report else "Der Zähler steht still"
