from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.urls import reverse

from core import immutable
from core.models import Audited
from tariffs.engine.series import CODE_PATTERN, FREQUENCIES, base_name, period_name
from tariffs.models.fields import PrintedNumberField

NO_BASE = 0
"""Stands for "no base year" where a unique constraint must see it, which NULL would escape."""


class Series(Audited):
    """Shared by all suppliers, like the statistics that it comes from."""

    code = models.CharField(
        "Code",
        max_length=80,
        unique=True,
        validators=[
            RegexValidator(rf"\A{CODE_PATTERN}\Z", "Erlaubt sind Buchstaben, Ziffern und - _ . + /")
        ],
        help_text="Bei Reihen des Statistischen Bundesamts dessen Code, etwa GP-X008.",
    )
    name = models.CharField("Bezeichnung", max_length=200)
    frequency = models.CharField("Takt", max_length=10, choices=FREQUENCIES, default="monthly")
    base_year = models.PositiveSmallIntegerField(
        "Basisjahr (= 100)",
        null=True,
        blank=True,
        validators=[MinValueValidator(1900), MaxValueValidator(2200)],
        help_text="Nur bei einem Index. Gilt für neue Werte, die kein Basisjahr nennen.",
    )
    unit = models.CharField("Einheit", max_length=40, blank=True, help_text="Etwa EUR/t.")
    genesis_table = models.CharField(
        "GENESIS-Tabelle",
        max_length=15,
        blank=True,
        validators=[RegexValidator(r"\A[0-9]{5}-[0-9]{4}\Z", "Beispiel: 61241-0004")],
        help_text="Für den automatischen Abruf, etwa 61241-0004.",
    )
    genesis_variable = models.CharField(
        "GENESIS-Merkmal",
        max_length=12,
        blank=True,
        validators=[RegexValidator(r"\A[A-Z0-9]+\Z", "Beispiel: GP19N2")],
        help_text="Das Merkmal, zu dem der Code gehört, etwa GP19N2. Leer: die ganze Tabelle.",
    )
    source = models.CharField(
        "Quelle",
        max_length=500,
        blank=True,
        help_text="Wer die Reihe wo veröffentlicht. Steht im Vertrag und im Internet. Bei einer "
        "GENESIS-Tabelle nur, was über Tabelle und Code hinaus nötig ist.",
    )

    class Meta:
        verbose_name = "Indexreihe"
        verbose_name_plural = "Indexreihen"
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code if self.name == self.code else f"{self.code} · {self.name}"

    def get_absolute_url(self) -> str:
        return reverse("tariffs:series", args=[self.pk])

    @property
    def citation(self) -> str:
        """Publisher, table and series. Empty where they are not known."""
        if not self.genesis_table:
            return self.source
        return (
            f"Statistisches Bundesamt, GENESIS-Online, Tabelle {self.genesis_table}, Code "
            f"{self.code}{f'. {self.source}' if self.source else ''}"
        )


class SeriesValue(models.Model):
    """Never changed: a revision is a further row, and the highest revision counts."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="values", verbose_name="Reihe")
    start = models.DateField("Beginn des Zeitraums")
    base_year = models.PositiveSmallIntegerField("Basisjahr", default=NO_BASE)
    revision = models.PositiveSmallIntegerField("Fassung", default=1)
    value = PrintedNumberField("Wert", null=True, help_text="Leer: Der Wert ist zurückgezogen.")
    source = models.CharField("Quelle", max_length=200, blank=True)
    invented = models.BooleanField("Erfunden", default=False)
    recorded_at = models.DateTimeField("Erfasst am", auto_now_add=True)

    class Meta:
        verbose_name = "Indexwert"
        verbose_name_plural = "Indexwerte"
        constraints = [
            models.UniqueConstraint(
                fields=["series", "base_year", "start", "revision"], name="one_value_per_revision"
            )
        ]

    def __str__(self) -> str:
        return f"{self.series.code}, {period_name(self.series.frequency, self.start)}"


immutable.protect(SeriesValue)


class SeriesLink(models.Model):
    """Continues a series on an old base year with a new base year or a successor."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="links", verbose_name="Reihe")
    base_year = models.PositiveSmallIntegerField("Altes Basisjahr", default=NO_BASE)
    successor = models.ForeignKey(
        Series, models.PROTECT, related_name="+", verbose_name="Fortgeführt mit"
    )
    successor_base_year = models.PositiveSmallIntegerField("Neues Basisjahr", default=NO_BASE)
    factor = PrintedNumberField("Verkettungsfaktor")
    since = models.DateField("Für Zeiträume ab")
    note = models.CharField("Herkunft des Faktors", max_length=300)

    class Meta:
        verbose_name = "Verkettung"
        verbose_name_plural = "Verkettungen"
        constraints = [
            models.UniqueConstraint(fields=["series", "base_year"], name="one_link_per_base")
        ]

    def __str__(self) -> str:
        return (
            f"{self.series.code} ({base_name(self.base_year)}) mit "
            f"{self.successor.code} ({base_name(self.successor_base_year)})"
        )


class Fetch(models.Model):
    """How the last attempt to fetch a series from GENESIS went."""

    series = models.OneToOneField(
        Series, models.CASCADE, related_name="fetch", verbose_name="Reihe"
    )
    at = models.DateTimeField("Zeitpunkt")
    failed = models.BooleanField("Fehlgeschlagen")
    message = models.TextField("Ergebnis")
    rows = models.JSONField("Zeilen zur Wahl", default=dict, blank=True)
    row = models.CharField("Gewählte Zeile", max_length=80, blank=True, default="")

    class Meta:
        verbose_name = "Abruf aus GENESIS"
        verbose_name_plural = "Abrufe aus GENESIS"

    def __str__(self) -> str:
        return f"Abruf von {self.series.code}"
