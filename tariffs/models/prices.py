from decimal import Decimal
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from core import german, immutable
from core.periods import Period
from tariffs.engine import frozen
from tariffs.engine.book import History, Released, Version
from tariffs.engine.terms import Component
from tariffs.models.fields import PrintedNumberField
from tariffs.models.tariffs import TariffVersion


class StatedValue(models.Model):
    """A mean or factor typed from a price sheet. It takes the place of the series for one date."""

    SUPPLIER_PATH = "version__tariff__network__supplier"

    version = models.ForeignKey(
        TariffVersion, models.CASCADE, related_name="stated_values", verbose_name="Tarifversion"
    )
    component = models.CharField("Bestandteil", max_length=20)
    valid_from = models.DateField("Preis ab")
    symbol = models.CharField("Kürzel", max_length=20)
    value = PrintedNumberField("Wert")

    class Meta:
        verbose_name = "Angegebener Wert"
        verbose_name_plural = "Angegebene Werte"
        constraints = [
            models.UniqueConstraint(
                fields=["version", "component", "valid_from", "symbol"], name="stated_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.symbol} für {self.component} ab {german.day(self.valid_from)}"


class Price(models.Model):
    """One component's prices from one date. Once released, its figures never change."""

    SUPPLIER_PATH = "version__tariff__network__supplier"

    class State(models.TextChoices):
        COMPUTED = "computed", "berechnet"
        RELEASED = "released", "freigegeben"
        CORRECTED = "corrected", "berichtigt"
        WITHDRAWN = "withdrawn", "zurückgenommen"

    version = models.ForeignKey(
        TariffVersion, models.PROTECT, related_name="prices", verbose_name="Tarifversion"
    )
    component = models.CharField("Bestandteil", max_length=20)
    valid_from = models.DateField("Gültig ab")
    state = models.CharField("Status", max_length=10, choices=State, default=State.COMPUTED)
    derivation = models.JSONField("Herleitung", default=dict)
    figures = models.JSONField("Freigegebene Preise", default=list)
    reason = models.CharField("Grund", max_length=500, blank=True)
    provisional = models.BooleanField("Vorläufig", default=False, db_default=False)
    upheld = models.JSONField("Beibehalten", default=dict)
    """The formula's later result (`against`), and the `reason` for keeping the price."""
    released_at = models.DateTimeField("Freigegeben am", null=True)
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Freigegeben von",
    )
    corrects = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="correction", verbose_name="Berichtigt"
    )

    class Meta:
        verbose_name = "Preis"
        verbose_name_plural = "Preise"
        ordering = ["valid_from", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["version", "component", "valid_from", "state"],
                condition=models.Q(state__in=["computed", "released"]),
                name="one_live_price_per_day",
            ),
            models.CheckConstraint(
                condition=models.Q(state="computed") | models.Q(released_at__isnull=False),
                name="released_price_has_its_time",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.component} ab {german.day(self.valid_from)}"

    def get_absolute_url(self) -> str:
        return reverse("tariffs:price", args=[self.pk])

    @cached_property
    def content(self) -> Released:
        prices = {row["variant"]: Decimal(row["price"]) for row in self.figures}
        derivation = frozen.thaw(self.derivation)
        return Released(
            self.pk,
            self.valid_from,
            prices,
            derivation,
            self.reason,
            self.provisional,
            is_correction=self.corrects_id is not None,
            accepted=tuple(map(Decimal, self.upheld.get("against", ()))),
        )

    @property
    def days(self) -> Period:
        """The days on which it is, or was, the price in force."""
        terms = self.version.terms
        component = terms.find(self.component) or Component(self.component, "", "EUR")
        released = self.version.prices.filter(component=self.component, state=self.State.RELEASED)
        version = Version(self.version_id, self.version.valid_from, terms)
        prices = tuple(price.content for price in released)
        return History(version, component, prices).days_of(self.valid_from)


_FROZEN = (
    "version_id",
    "component",
    "valid_from",
    "derivation",
    "figures",
    "reason",
    "provisional",
    "released_at",
)
immutable.refuse(
    Price,
    "UPDATE",
    name="update",
    when="OLD.state <> 'computed' AND (OLD.state <> 'released' OR NEW.state = 'computed' OR "
    + " OR ".join(f"NEW.{column} <> OLD.{column}" for column in _FROZEN)
    + ")",
    message="a released price is immutable",
)
immutable.refuse(
    Price,
    "DELETE",
    name="delete",
    when="OLD.state <> 'computed'",
    message="a released price is immutable",
)
