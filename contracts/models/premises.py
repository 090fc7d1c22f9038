"""What a supplier holds at a property. It outlives the contracts there."""

from django.db import models
from django.db.models import F, Q

from core.models import Audited

_VIA_SUPPLY_POINT = "supply_point__network__supplier"


class Key(Audited):
    SUPPLIER_PATH = _VIA_SUPPLY_POINT

    supply_point = models.ForeignKey(
        "networks.SupplyPoint", models.CASCADE, related_name="keys", verbose_name="Abnahmestelle"
    )
    label = models.CharField("Schlüssel für", max_length=140, help_text="Etwa Haustür oder Keller.")
    count = models.PositiveSmallIntegerField("Anzahl", default=1)
    kept_at = models.CharField("Aufbewahrung", max_length=140, blank=True)
    received_on = models.DateField("Erhalten am")
    returned_on = models.DateField("Zurückgegeben am", null=True, blank=True)

    class Meta:
        verbose_name = verbose_name_plural = "Schlüssel"
        ordering = ["received_on", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(returned_on__gte=F("received_on")),
                name="key_returned_after_receipt",
                violation_error_message="Die Rückgabe liegt vor dem Erhalt.",
            ),
            models.CheckConstraint(
                condition=Q(count__gte=1),
                name="at_least_one_key",
                violation_error_message="Die Anzahl muss mindestens 1 sein.",
            ),
        ]

    def __str__(self) -> str:
        return f"Schlüssel für {self.label}"


class Easement(Audited):
    SUPPLIER_PATH = _VIA_SUPPLY_POINT

    supply_point = models.OneToOneField(
        "networks.SupplyPoint",
        models.CASCADE,
        related_name="easement",
        verbose_name="Abnahmestelle",
    )
    requested_on = models.DateField("Verlangt am", null=True, blank=True)
    applied_on = models.DateField("Eintragung beantragt am", null=True, blank=True)
    registered_on = models.DateField("Eingetragen am", null=True, blank=True)
    cancelled_on = models.DateField("Gelöscht am", null=True, blank=True)
    reference = models.CharField(
        "Fundstelle", max_length=140, blank=True, help_text="Abteilung und laufende Nummer."
    )

    class Meta:
        verbose_name = "Dienstbarkeit"
        verbose_name_plural = "Dienstbarkeiten"

    def __str__(self) -> str:
        return f"Dienstbarkeit {self.supply_point}"

    @property
    def status(self) -> str:
        steps = [
            (self.cancelled_on, "gelöscht"),
            (self.registered_on, "eingetragen"),
            (self.applied_on, "beantragt"),
            (self.requested_on, "verlangt"),
        ]
        return next((status for day, status in steps if day), "nicht verlangt")
