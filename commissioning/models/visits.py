from django.conf import settings
from django.db import models
from django.db.models import Q

from commissioning.models.cases import VIA_CASE, Case
from commissioning.models.rulebooks import LONGEST_LINE
from core import german, immutable
from core.fields import QuantityField
from core.models import Document


class Appointment(models.Model):
    SUPPLIER_PATH = VIA_CASE

    class State(models.TextChoices):
        PLANNED = "planned", "Geplant"
        DONE = "done", "Erledigt"
        FAILED = "failed", "Ohne Erfolg"
        MOVED = "moved", "Verschoben"
        CANCELLED = "cancelled", "Abgesagt"

    case = models.ForeignKey(
        Case, models.CASCADE, related_name="appointments", verbose_name="Vorgang"
    )
    day = models.DateField("Tag")
    time = models.TimeField("Uhrzeit", null=True, blank=True)
    state = models.CharField("Status", max_length=10, choices=State, default=State.PLANNED)
    technician = models.CharField("Für den Versorger", max_length=200)
    installer = models.CharField("Fachbetrieb", max_length=200, blank=True)
    maker = models.CharField("Hersteller der Station", max_length=200, blank=True)

    class Meta:
        verbose_name = "Termin"
        verbose_name_plural = "Termine"
        ordering = ["day", "time", "pk"]
        indexes = [models.Index(fields=["state", "day"])]
        constraints = [
            models.UniqueConstraint(
                fields=["case"], condition=Q(state="planned"), name="one_planned_appointment"
            )
        ]

    def __str__(self) -> str:
        return f"Termin am {self.when}"

    def get_absolute_url(self) -> str:
        return self.case.get_absolute_url()

    @property
    def when(self) -> str:
        return german.day(self.day) + (f" um {self.time:%H:%M} Uhr" if self.time else "")

    @property
    def attendees(self) -> str:
        return german.listed(name for name in (self.technician, self.installer, self.maker) if name)


class Protocol(models.Model):
    """Exists only once it is signed, and never changes."""

    SUPPLIER_PATH = "appointment__case__network__supplier"

    class Outcome(models.TextChoices):
        DONE = "done", "In Betrieb genommen"
        REPEAT = "repeat", "Nicht in Betrieb genommen, neuer Termin"
        REAPPLY = "reapply", "Erhebliche Mängel, neuer Antrag nötig"

    appointment = models.OneToOneField(
        Appointment, models.PROTECT, related_name="protocol", verbose_name="Termin"
    )
    day = models.DateField("Tag")
    outcome = models.CharField("Ergebnis", max_length=8, choices=Outcome)
    reason = models.TextField("Grund", blank=True)
    new_day = models.DateField("Neuer Termin", null=True, blank=True)
    results = models.JSONField("Prüfpunkte", default=list)
    remarks = models.TextField("Bemerkungen", blank=True)
    meter_number = models.CharField("Zählernummer", max_length=40, blank=True)
    meter_unit = models.CharField("Einheit", max_length=4, blank=True)
    meter_value = QuantityField("Zählerstand", places=6, null=True, blank=True)
    supply_temperature = QuantityField("Vorlauf in °C", places=1, null=True, blank=True)
    return_temperature = QuantityField("Rücklauf in °C", places=1, null=True, blank=True)
    set_flow = QuantityField("Eingestellter Volumenstrom in m³/h", null=True, blank=True)
    seals = models.CharField("Nummern der Plomben", max_length=200, blank=True)
    signers = models.JSONField("Unterschrieben von", default=dict)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+", verbose_name="PDF")
    fingerprint = models.CharField("Prüfsumme der Eingaben", max_length=64)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Benutzer",
    )
    signed_at = models.DateTimeField("Eingegangen am", auto_now_add=True)

    class Meta:
        verbose_name = "Inbetriebnahmeprotokoll"
        verbose_name_plural = "Inbetriebnahmeprotokolle"
        ordering = ["pk"]
        constraints = [
            models.CheckConstraint(
                condition=~Q(outcome="done") | Q(meter_value__isnull=False) & ~Q(meter_number=""),
                name="commissioned_with_a_meter",
            )
        ]

    def __str__(self) -> str:
        return f"Protokoll vom {german.day(self.day)}"


immutable.protect(Protocol)


class Defect(models.Model):
    SUPPLIER_PATH = VIA_CASE

    case = models.ForeignKey(Case, models.CASCADE, related_name="defects", verbose_name="Vorgang")
    text = models.CharField("Beanstandet", max_length=LONGEST_LINE)
    is_point = models.BooleanField("Punkt der Prüfliste", default=False)
    is_safety = models.BooleanField("Sicherheitsmangel", default=False)
    found_on = models.DateField("Festgestellt am")
    due_on = models.DateField("Zu beheben bis", null=True, blank=True)
    reported_on = models.DateField("Als behoben gemeldet am", null=True, blank=True)
    fixed_on = models.DateField("Behoben am", null=True, blank=True)

    class Meta:
        verbose_name = "Mangel"
        verbose_name_plural = "Mängel"
        ordering = ["pk"]
        indexes = [models.Index(fields=["fixed_on", "due_on"])]

    def __str__(self) -> str:
        return self.description

    def get_absolute_url(self) -> str:
        return self.case.get_absolute_url()

    @property
    def description(self) -> str:
        """A point of the checklist says how things should be."""
        return f"Nicht erfüllt: {self.text}" if self.is_point else self.text
