from decimal import Decimal

from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse

from core.fields import QuantityField
from core.models import Audited
from core.validators import validate_postcode
from networks.models.networks import Network


class SupplyPoint(Audited):
    """Where heat is handed over. It outlives its customers."""

    SUPPLIER_PATH = "network__supplier"

    number = models.CharField("Nummer", max_length=40, unique=True)
    network = models.ForeignKey(
        Network, models.PROTECT, related_name="supply_points", verbose_name="Netz"
    )
    street = models.CharField("Straße und Hausnummer", max_length=140)
    postcode = models.CharField("PLZ", max_length=5, validators=[validate_postcode])
    city = models.CharField("Ort", max_length=100)
    building_type = models.CharField(
        "Gebäudeart",
        max_length=60,
        blank=True,
        help_text="Wie im Tarif, etwa Einfamilienhaus, Mehrfamilienhaus oder Gewerbe.",
    )
    dwellings = models.PositiveIntegerField("Wohneinheiten", null=True, blank=True)
    heated_area = QuantityField(
        "Beheizte Fläche in m²",
        places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )
    district = models.CharField("Gemarkung", max_length=100, blank=True)
    field = models.CharField("Flur", max_length=20, blank=True)
    parcel = models.CharField("Flurstück", max_length=60, blank=True)
    land_register_sheet = models.CharField("Grundbuchblatt", max_length=100, blank=True)
    station_room = models.CharField("Raum der Übergabestation", max_length=140, blank=True)
    first_connected_on = models.DateField(
        "Erster Wärmeanschluss am",
        null=True,
        blank=True,
        help_text="Nach dem 01.01.2023: Wärme aus Anlagen im EU-Emissionshandel zählt nicht zu den "
        "CO₂-Kosten der Rechnung (§ 2 Abs. 4 CO2KostAufG).",
    )

    class Meta:
        verbose_name = "Abnahmestelle"
        verbose_name_plural = "Abnahmestellen"
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number} · {self.street}"

    def get_absolute_url(self) -> str:
        return reverse("networks:supply-point", args=[self.pk])

    @property
    def address(self) -> str:
        return f"{self.street}, {self.postcode} {self.city}"


class Building(Audited):
    """One of the buildings that a supply point serves."""

    SUPPLIER_PATH = "supply_point__network__supplier"

    supply_point = models.ForeignKey(
        SupplyPoint, models.CASCADE, related_name="buildings", verbose_name="Abnahmestelle"
    )
    name = models.CharField("Anschrift oder Bezeichnung", max_length=140)
    dwellings = models.PositiveIntegerField("Wohneinheiten", null=True, blank=True)
    heated_area = QuantityField(
        "Beheizte Fläche in m²",
        places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal(0))],
    )

    class Meta:
        verbose_name = "Versorgtes Gebäude"
        verbose_name_plural = "Versorgte Gebäude"
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name
