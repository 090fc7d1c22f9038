from django.db import models
from django.db.models import Q

from core import german
from core.parties import COUNTRIES
from customers.addresses import Address


class Move(models.Model):
    """A customer leaves the house that a contract supplies, with or without a new address."""

    SUPPLIER_PATH = "customer__suppliers"

    customer = models.ForeignKey(
        "customers.Customer", models.PROTECT, "moves", verbose_name="Kunde"
    )
    contract_number = models.CharField("Vertragsnummer", max_length=40, unique=True)
    last_day = models.DateField("Letzter Tag")
    left_place = models.CharField("Verlassenes Haus", max_length=300, blank=True)
    street = models.CharField("Straße und Hausnummer", max_length=140, blank=True)
    postcode = models.CharField("PLZ", max_length=10, blank=True)
    city = models.CharField("Ort", max_length=100, blank=True)
    country = models.CharField("Land", max_length=2, choices=COUNTRIES, default="DE")
    applied_on = models.DateField("Übernommen am", null=True, blank=True)
    previous = models.JSONField("Vorherige Werte", default=dict, blank=True)

    class Meta:
        verbose_name = "Umzug"
        verbose_name_plural = "Umzüge"
        ordering = ["last_day", "pk"]
        indexes = [
            models.Index(fields=["last_day"], condition=Q(applied_on=None), name="move_ahead")
        ]

    def __str__(self) -> str:
        return f"Umzug zum {german.day(self.last_day)}"

    @property
    def address(self) -> Address | None:
        return Address(self.street, self.postcode, self.city, self.country) if self.street else None
