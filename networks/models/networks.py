from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from core import german
from core.fields import MoneyField, QuantityField
from core.models import Audited
from core.workdays import FEDERAL_STATES
from networks import fuels
from networks.models.suppliers import Supplier

_NOT_NEGATIVE = MinValueValidator(Decimal(0))
_YEARS = [MinValueValidator(1990), MaxValueValidator(2199)]


def _figure(label: str, places: int, help_text: str = "", most: int | None = None) -> Any:
    """Left empty, a figure is unknown, and documents say so."""
    limits: list[Any] = [_NOT_NEGATIVE, *([MaxValueValidator(most)] if most else [])]
    return QuantityField(
        label, places=places, null=True, blank=True, validators=limits, help_text=help_text
    )


class Network(Audited):
    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(
        Supplier, models.PROTECT, related_name="networks", verbose_name="Versorger"
    )
    name = models.CharField("Name", max_length=140)
    code = models.SlugField("Kürzel", unique=True, help_text="Für Adressen und Dateien.")
    federal_state = models.CharField(
        "Bundesland",
        max_length=2,
        choices=FEDERAL_STATES,
        help_text="Bestimmt die Feiertage bei Fristen.",
    )
    early_reading_days = models.PositiveSmallIntegerField(
        "Ablesung vor dem Stichtag, Tage",
        default=0,
        validators=[MaxValueValidator(14)],
        help_text="So viele Tage vor dem letzten Tag gilt eine Ablesung noch als Schlussstand.",
    )
    normal_degree_days = _figure(
        "Gradtage im langjährigen Mittel", 1, "Pro Jahr, für die Witterungsbereinigung."
    )
    green_share_promised = _figure(
        "Zugesagter Anteil erneuerbarer Wärme in %",
        1,
        "Nur wenn Sie einen Anteil zugesagt haben; dann nennt die Rechnung Herkunftsnachweise.",
        most=100,
    )
    fuel = models.CharField(
        "Die meiste Wärme kommt aus", max_length=12, choices=fuels.CHOICES, blank=True, default=""
    )
    second_fuel = models.CharField(
        "Zweite Wärmequelle",
        max_length=12,
        choices=fuels.CHOICES,
        blank=True,
        default="",
        help_text="Etwa ein Kessel für kalte Tage.",
    )
    second_percent = models.PositiveSmallIntegerField(
        "Ihr üblicher Anteil an der Wärme in %",
        null=True,
        blank=True,
        validators=[MaxValueValidator(99)],
    )

    class Meta:
        verbose_name = "Netz"
        verbose_name_plural = "Netze"
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("networks:network", args=[self.pk])

    def clean(self) -> None:
        if self.second_fuel and self.fuel in ("", self.second_fuel):
            raise ValidationError("Eine zweite Wärmequelle braucht eine andere erste.")
        if bool(self.second_fuel) != (self.second_percent is not None):
            raise ValidationError("Die zweite Wärmequelle und ihr Anteil gehören zusammen.")

    @property
    def typical_figures(self) -> fuels.Figures | None:
        if not self.fuel:
            return None
        return fuels.typical_figures(self.fuel, self.second_fuel, self.second_percent)


class NetworkYear(Audited):
    """What FFVAV § 5, CO2KostAufG § 3 and AVBFernwärmeV § 1a have a supplier state."""

    SUPPLIER_PATH = "network__supplier"

    network = models.ForeignKey(Network, models.CASCADE, related_name="years", verbose_name="Netz")
    year = models.PositiveSmallIntegerField("Jahr", validators=_YEARS)
    heat_fed_in_mwh = _figure("Eingespeiste Wärme in MWh", 3)
    degree_days = _figure("Gradtage des Jahres", 1, "Monatswerte gehen diesem Wert vor.")
    primary_energy_factor = _figure("Primärenergiefaktor", 3)
    renewable_percent = _figure("Anteil erneuerbarer Energien in %", 1, most=100)
    greenhouse_gas_tonnes = _figure("Treibhausgasemissionen des Netzes in t CO₂-Äquivalent", 1)
    emission_factor = _figure(
        "Emissionsfaktor des Brennstoffs in kg CO₂/kWh", 5, "Auf den Heizwert bezogen.", most=2
    )
    fuel_per_heat = _figure(
        "Brennstoffeinsatz in kWh je gelieferter kWh",
        4,
        "Heizwert des Brennstoffs, geteilt durch die gelieferte Wärme.",
        most=10,
    )
    ets_percent = _figure(
        "Anteil der Emissionen im EU-Emissionshandel in %",
        1,
        "Ohne Eintrag gilt für alle Emissionen der nationale CO₂-Preis.",
        most=100,
    )
    remote_meter_cost = MoneyField(
        "Kosten fernablesbarer Zähler in € je Zähler und Jahr",
        null=True,
        blank=True,
        validators=[_NOT_NEGATIVE],
    )
    remote_meter_saving = MoneyField(
        "Einsparung durch Fernablesung in € je Zähler und Jahr",
        null=True,
        blank=True,
        validators=[_NOT_NEGATIVE],
    )
    origin_guarantees = models.TextField("Herkunftsnachweise", blank=True)
    by_standard_factors = models.BooleanField(
        "Mit Standardfaktoren aus dem Brennstoffverbrauch berechnet", default=False
    )
    invented = models.BooleanField("Erfundene Beispielwerte", default=False)

    class Meta:
        verbose_name = verbose_name_plural = "Jahreswerte"
        ordering = ["network_id", "-year"]
        constraints = [models.UniqueConstraint(fields=["network", "year"], name="one_network_year")]

    def __str__(self) -> str:
        return f"{self.network} {self.year}"

    def get_absolute_url(self) -> str:
        return reverse("networks:year", args=[self.pk])


class Share(Audited):
    """An energy source's or a generation technology's part of a year's heat."""

    SUPPLIER_PATH = "network_year__network__supplier"

    class Kind(models.TextChoices):
        SOURCE = "source", "Energieträger"
        TECHNOLOGY = "technology", "Erzeugungstechnik"

    network_year = models.ForeignKey(
        NetworkYear, models.CASCADE, related_name="shares", verbose_name="Jahreswerte"
    )
    kind = models.CharField("Art", max_length=10, choices=Kind)
    name = models.CharField("Bezeichnung", max_length=100)
    percent = QuantityField("Anteil in %", places=2, validators=[_NOT_NEGATIVE])

    class Meta:
        verbose_name = "Anteil am Energiemix"
        verbose_name_plural = "Anteile am Energiemix"
        ordering = ["kind", "-percent", "name"]

    def __str__(self) -> str:
        return f"{self.name} {german.number(self.percent)} %"


class DegreeDays(Audited):
    SUPPLIER_PATH = "network__supplier"

    network = models.ForeignKey(
        Network, models.CASCADE, related_name="degree_days", verbose_name="Netz"
    )
    month = models.DateField("Monat", help_text="Der erste Tag des Monats.")
    actual = QuantityField("Gradtage", places=1, validators=[_NOT_NEGATIVE])
    normal = _figure("Langjähriges Mittel dieses Monats", 1)

    class Meta:
        verbose_name = "Gradtage eines Monats"
        verbose_name_plural = "Gradtage"
        ordering = ["month"]
        constraints = [
            models.UniqueConstraint(fields=["network", "month"], name="one_degree_day_month")
        ]

    def __str__(self) -> str:
        return f"Gradtage {german.month(self.month)}"
