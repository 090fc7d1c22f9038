from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from core import german
from core.fields import QuantityField
from core.models import Audited
from core.periods import Period
from meters import registers, units
from meters.models.devices import Installation


class Reading(models.Model):
    """A register at the end of a day. There are millions, so only corrections are audited."""

    SUPPLIER_PATH = "installation__supply_point__network__supplier"

    class Kind(models.TextChoices):
        STAFF = registers.STAFF, "Ablesung"
        CUSTOMER = registers.CUSTOMER, "Kundenangabe"
        REMOTE = registers.REMOTE, "Fernauslesung"
        ESTIMATED = registers.ESTIMATED, "Schätzung"

    class State(models.TextChoices):
        ACCEPTED = "accepted", "Gültig"
        DOUBTFUL = "doubtful", "Zu prüfen"
        # Kept, so that the same file does not bring it back.
        REJECTED = "rejected", "Verworfen"

    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="readings", db_index=False, verbose_name="Zähler"
    )
    day = models.DateField("Datum")
    value = QuantityField("Stand", places=units.PLACES)
    carry = models.PositiveBigIntegerField("Überläufe seit dem Einbau", default=0)
    kind = models.CharField("Art", max_length=10, choices=Kind, default=Kind.STAFF)
    state = models.CharField("Status", max_length=10, choices=State, default=State.ACCEPTED)
    doubt = models.TextField("Auffälligkeit", blank=True)
    note = models.TextField("Bemerkung", blank=True)

    measured_at = models.DateTimeField("Gemessen", null=True, blank=True)
    raw_value = models.CharField("Gesendeter Wert", max_length=64, blank=True)
    raw_unit = models.CharField("Gesendete Einheit", max_length=40, blank=True)
    volume = QuantityField("Volumen in m³", places=3, null=True, blank=True)
    power_kw = QuantityField("Höchste Leistung in kW", places=3, null=True, blank=True)
    flow_temperature = QuantityField("Höchster Vorlauf in °C", places=3, null=True, blank=True)
    return_temperature = QuantityField("Höchster Rücklauf in °C", places=3, null=True, blank=True)

    class Meta:
        verbose_name = "Zählerstand"
        verbose_name_plural = "Zählerstände"
        constraints = [
            models.UniqueConstraint(
                fields=["installation", "day", "state"], name="one_reading_a_day"
            ),
            models.CheckConstraint(condition=Q(value__gte=0), name="reading_not_negative"),
            models.CheckConstraint(
                condition=Q(
                    kind__in=["staff", "customer", "remote", "estimated"],
                    state__in=["accepted", "doubtful", "rejected"],
                ),
                name="reading_kind_and_state_known",
            ),
        ]
        indexes = [
            models.Index(fields=["day", "id"], name="reading_by_day"),
            models.Index(
                fields=["installation"], condition=Q(state="doubtful"), name="reading_in_review"
            ),
            models.Index(
                fields=["installation"], condition=Q(kind="estimated"), name="reading_estimated"
            ),
        ]

    def __str__(self) -> str:
        return f"Stand des Zählers {self.installation.meter} vom {german.day(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("meters:reading", args=[self.pk])

    @property
    def shown(self) -> str:
        return units.shown(self.value, self.installation.meter.unit)


class AssessedUse(Audited):
    """Heat to add or take off for days without a meter, or with a faulty one."""

    SUPPLIER_PATH = "supply_point__network__supplier"

    supply_point = models.ForeignKey(
        "networks.SupplyPoint",
        models.PROTECT,
        related_name="assessments",
        verbose_name="Abnahmestelle",
    )
    first_day = models.DateField("Vom")
    last_day = models.DateField("Bis")
    kwh = models.IntegerField(
        "Menge in kWh",
        help_text="Kommt zum gemessenen Verbrauch hinzu. Eine negative Menge wird abgezogen; "
        "0 steht für einen gesperrten Anschluss ohne Zähler.",
    )
    reason = models.CharField("Begründung", max_length=500, help_text="Steht auf der Rechnung.")
    created_at = models.DateTimeField("Eingetragen am", auto_now_add=True)

    class Meta:
        verbose_name = "Ersatzwert"
        verbose_name_plural = "Ersatzwerte"
        ordering = ["first_day", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(last_day__gte=F("first_day")),
                name="assessment_in_order",
                violation_error_message="Das Ende liegt vor dem Beginn.",
            )
        ]

    def __str__(self) -> str:
        return f"{german.number(self.kwh)} kWh vom {self.days}"

    def get_absolute_url(self) -> str:
        return self.supply_point.get_absolute_url()

    @property
    def days(self) -> Period:
        return Period(self.first_day, self.last_day)


class ReadingRound(Audited):
    """Who is missing follows from the readings, however they arrive."""

    SUPPLIER_PATH = "network__supplier"

    network = models.ForeignKey(
        "networks.Network", models.PROTECT, related_name="reading_rounds", verbose_name="Netz"
    )
    due_on = models.DateField("Stichtag")
    counts_from = models.DateField(
        "Stände zählen ab", help_text="Wer ab diesem Tag einen Stand hat, gilt als abgelesen."
    )
    reader = models.CharField("Wer liest ab", max_length=100, blank=True)
    closed_on = models.DateField("Abgeschlossen am", null=True, blank=True)

    class Meta:
        verbose_name = "Ableserunde"
        verbose_name_plural = "Ableserunden"
        ordering = ["-due_on", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["network", "due_on"],
                name="one_round_a_day",
                violation_error_message="Für dieses Netz und diesen Stichtag gibt es eine Runde.",
            ),
            models.CheckConstraint(
                condition=Q(counts_from__lte=F("due_on")),
                name="round_counts_before_due",
                violation_error_message="Stände müssen spätestens ab dem Stichtag zählen.",
            ),
        ]

    def __str__(self) -> str:
        return f"Ablesung {self.network.name} zum {german.day(self.due_on)}"

    def get_absolute_url(self) -> str:
        return reverse("meters:round", args=[self.pk])
