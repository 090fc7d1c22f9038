import json
from datetime import date
from functools import lru_cache

from django.db import models
from django.urls import reverse

from core import german
from core.models import Audited
from networks.models import Network
from tariffs.engine import codec
from tariffs.engine.terms import Terms


@lru_cache(maxsize=256)
def _terms(definition: str) -> Terms:
    """Terms are frozen, so all who load one definition can share them."""
    return codec.TERMS.read(json.loads(definition), trusted=True)


class Tariff(Audited):
    SUPPLIER_PATH = "network__supplier"

    name = models.CharField("Name", max_length=200)
    code = models.SlugField(
        "Kürzel", unique=True, help_text="So heißt der Tarif in Importen, etwa nahwaerme-sued."
    )
    network = models.ForeignKey(
        Network, models.PROTECT, related_name="tariffs", verbose_name="Netz"
    )
    note = models.TextField("Anmerkung", blank=True, max_length=2000)

    class Meta:
        verbose_name = "Tarif"
        verbose_name_plural = "Tarife"
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("tariffs:tariff", args=[self.pk])

    def version_on(self, day: date) -> "TariffVersion":
        """The version that a contract signed on that day agrees to."""
        first, *later = self.versions.all()
        return [first, *(version for version in later if version.valid_from <= day)][-1]


class TariffVersion(Audited):
    SUPPLIER_PATH = "tariff__network__supplier"

    tariff = models.ForeignKey(
        Tariff, models.CASCADE, related_name="versions", verbose_name="Tarif"
    )
    valid_from = models.DateField("Gültig ab")
    needs_consent = models.BooleanField("Bindet nur Verträge, die zugestimmt haben", default=True)
    note = models.CharField("Anmerkung", max_length=200, blank=True)
    definition = models.JSONField("Preisbestandteile", default=dict)

    class Meta:
        verbose_name = "Tarifversion"
        verbose_name_plural = "Tarifversionen"
        ordering = ["valid_from"]
        constraints = [
            models.UniqueConstraint(fields=["tariff", "valid_from"], name="one_version_per_day")
        ]

    def __str__(self) -> str:
        return f"{self.tariff}, Version vom {german.day(self.valid_from)}"

    def get_absolute_url(self) -> str:
        return reverse("tariffs:version", args=[self.pk])

    @property
    def terms(self) -> Terms:
        return _terms(json.dumps(self.definition))
