from datetime import date

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from core import german
from core.fields import QuantityField
from core.media import Medium
from core.models import Audited
from core.periods import Period
from meters import calibration, units


class Meter(Audited):
    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, related_name="meters", verbose_name="Versorger"
    )
    number = models.CharField("Zählernummer", max_length=40, unique=True)
    unit = models.CharField(
        "Einheit",
        max_length=3,
        choices=[(u, f"{u} (Wasserzähler)" if u == units.WATER else u) for u in units.UNITS],
        default="kWh",
    )
    medium = models.CharField(
        "Medium",
        max_length=20,
        blank=True,
        choices=[(one.value, one.label) for one in Medium if one is not Medium.WATER],
        help_text="Ohne Angabe misst ein Zähler in kWh, MWh oder GJ Wärme.",
    )
    size = QuantityField(
        "Größe in m³/h", places=2, null=True, blank=True, help_text="Der Nenndurchfluss qp."
    )
    manufacturer = models.CharField("Hersteller", max_length=100, blank=True)
    model = models.CharField("Typ", max_length=100, blank=True)
    marking_year = models.PositiveSmallIntegerField(
        "Eichjahr",
        null=True,
        blank=True,
        db_index=True,
        validators=[MinValueValidator(1970), MaxValueValidator(2099)],
        help_text="Das Jahr der Kennzeichnung, vierstellig: M20 steht für 2020.",
    )
    remote_readable = models.BooleanField("Fernablesbar", default=False)
    radio_id = models.CharField(
        "Funk- oder M-Bus-Adresse",
        max_length=40,
        blank=True,
        help_text="Nur nötig, wenn sich der Zähler nicht mit seiner Zählernummer meldet.",
    )
    digits = models.PositiveSmallIntegerField(
        "Stellen vor dem Komma",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(9)],
        help_text="Bestimmt, wann die Anzeige überläuft.",
    )
    retired_on = models.DateField("Ausgemustert am", null=True, blank=True)

    class Meta:
        verbose_name = "Zähler"
        verbose_name_plural = "Zähler"
        ordering = ["number"]
        constraints = [
            models.CheckConstraint(condition=Q(unit__in=units.UNITS), name="meter_unit_known"),
            models.CheckConstraint(
                condition=Q(medium="")
                | Q(unit=units.WATER, medium__in=["hot_water", "cold_water", "heating_water"])
                | ~Q(unit=units.WATER) & Q(medium__in=["heat", "cooling"]),
                name="meter_medium_fits_unit",
                violation_error_message="Wasser wird in m³ gemessen, Wärme und Kälte nicht.",
            ),
            models.CheckConstraint(
                condition=Q(size__isnull=True) | Q(size__gt=0),
                name="meter_size_positive",
                violation_error_message="Die Größe muss über null liegen.",
            ),
            models.UniqueConstraint(
                fields=["radio_id"],
                condition=~Q(radio_id=""),
                name="meter_radio_id_once",
                violation_error_message="Diese Adresse gehört schon zu einem anderen Zähler.",
            ),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("meters:meter", args=[self.pk])

    @property
    def is_water(self) -> bool:
        return self.unit == units.WATER

    @property
    def measures(self) -> Medium:
        return units.medium_of(self.unit, self.medium)

    @property
    def noun(self) -> str:
        return f"{self.measures.label}zähler"

    @property
    def calibrated_until(self) -> date | None:
        return calibration.valid_until(self.marking_year) if self.marking_year else None


class Installation(Audited):
    """A meter's time at a supply point."""

    SUPPLIER_PATH = "supply_point__network__supplier"

    meter = models.ForeignKey(
        Meter, models.PROTECT, related_name="installations", verbose_name="Zähler"
    )
    supply_point = models.ForeignKey(
        "networks.SupplyPoint",
        models.PROTECT,
        related_name="installations",
        verbose_name="Abnahmestelle",
    )
    installed_on = models.DateField("Einbau")
    first_day = models.DateField(
        "Berechnet ab", help_text="Der Einbautag; bei einem Wechsel der Tag danach."
    )
    opening_value = QuantityField("Einbaustand", places=units.PLACES)
    replaces = models.OneToOneField(
        "self",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="replaced_by",
        verbose_name="Ersetzt",
    )
    removed_on = models.DateField("Ausbau", null=True, blank=True)
    closing_value = QuantityField("Ausbaustand", places=units.PLACES, null=True, blank=True)
    closing_carry = models.PositiveBigIntegerField("Überläufe bis zum Ausbau", default=0)
    deducted_from = models.ForeignKey(
        "networks.SupplyPoint",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="sub_meters",
        verbose_name="Abzug von",
    )

    class Meta:
        verbose_name = "Zählereinbau"
        verbose_name_plural = "Zählereinbauten"
        ordering = ["first_day", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["meter"],
                condition=Q(removed_on__isnull=True),
                name="meter_in_one_place",
            ),
            models.CheckConstraint(
                condition=Q(first_day__gte=F("installed_on"), opening_value__gte=0),
                name="installation_opens_soundly",
            ),
            models.CheckConstraint(
                condition=~Q(deducted_from=F("supply_point")), name="sub_meter_of_another_point"
            ),
            models.CheckConstraint(
                condition=Q(removed_on__isnull=True, closing_value__isnull=True)
                | Q(removed_on__isnull=False, closing_value__isnull=False)
                & Q(removed_on__gte=F("first_day"), closing_value__gte=0)
                & (Q(closing_value__gte=F("opening_value")) | Q(closing_carry__gt=0)),
                name="installation_closes_soundly",
            ),
        ]

    def __str__(self) -> str:
        return f"Zähler {self.meter}, eingebaut am {german.day(self.installed_on)}"

    def get_absolute_url(self) -> str:
        return reverse("meters:meter", args=[self.meter_id])

    @property
    def days(self) -> Period:
        return Period.open_ended(self.first_day, self.removed_on)


class MeterTest(Audited):
    """A customer's request to have a meter tested (AVBFernwärmeV § 19)."""

    SUPPLIER_PATH = "installation__supply_point__network__supplier"

    class Result(models.TextChoices):
        OPEN = "open", "Offen"
        PASSED = "passed", "Innerhalb der Fehlergrenzen"
        FAILED = "failed", "Außerhalb der Fehlergrenzen"
        WITHDRAWN = "withdrawn", "Antrag zurückgenommen"

    installation = models.ForeignKey(
        Installation, models.PROTECT, related_name="tests", verbose_name="Zähler"
    )
    requested_on = models.DateField("Beantragt am")
    note = models.TextField("Anlass", max_length=2000, blank=True)
    result = models.CharField("Ergebnis", max_length=10, choices=Result, default=Result.OPEN)
    decided_on = models.DateField("Ergebnis vom", null=True, blank=True)
    laboratory = models.CharField("Prüfstelle", max_length=200, blank=True)
    deviation = QuantityField("Abweichung in %", places=2, null=True, blank=True)
    correction = models.OneToOneField(
        "meters.AssessedUse",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="meter_test",
        verbose_name="Korrektur",
    )
    costs_charged = models.BooleanField("Kosten berechnet", default=False)

    class Meta:
        verbose_name = "Befundprüfung"
        verbose_name_plural = "Befundprüfungen"
        ordering = ["-requested_on", "-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["installation"], condition=Q(result="open"), name="one_open_meter_test"
            ),
            models.CheckConstraint(
                condition=Q(result="open", decided_on__isnull=True)
                | ~Q(result="open")
                & Q(decided_on__isnull=False, decided_on__gte=F("requested_on")),
                name="meter_test_decided_after_request",
            ),
        ]

    def __str__(self) -> str:
        return f"Befundprüfung des Zählers {self.installation.meter}"

    def get_absolute_url(self) -> str:
        return reverse("meters:test", args=[self.pk])
