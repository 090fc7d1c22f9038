from __future__ import annotations

from datetime import date

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse

from billing.instalments.schedule import PlanFacts, Rhythm
from core import german
from core.fields import MoneyField, QuantityField
from core.models import Audited
from core.periods import DAY, Period, months_later


class InstalmentRules(Audited):
    """A supplier without a row works by the defaults."""

    SUPPLIER_PATH = "supplier"

    supplier = models.OneToOneField(
        "networks.Supplier", models.PROTECT, related_name="+", verbose_name="Versorger"
    )
    lead_days = models.PositiveSmallIntegerField(
        "Abschläge buchen, Tage vor Fälligkeit",
        default=10,
        validators=[MinValueValidator(0), MaxValueValidator(28)],
        help_text="Ab dann steht der Abschlag auf dem Konto und kann in eine Lastschrift.",
    )
    offset_credits = models.BooleanField(
        "Guthaben mit dem nächsten Abschlag verrechnen",
        default=False,
        help_text="Sonst wird es erstattet. Ein Guthaben über dem nächsten Abschlag wird immer "
        "erstattet (§ 25 Abs. 3 AVBFernwärmeV).",
    )
    lower_percent = models.PositiveSmallIntegerField(
        "Kunden dürfen senken um höchstens (%)", default=10, validators=[MaxValueValidator(100)]
    )
    raise_percent = models.PositiveSmallIntegerField(
        "Kunden dürfen erhöhen um höchstens (%)", default=50, validators=[MaxValueValidator(500)]
    )

    class Meta:
        verbose_name = "Regeln für Abschläge"
        verbose_name_plural = "Regeln für Abschläge"

    def __str__(self) -> str:
        return f"Regeln für Abschläge: {self.supplier}"


class Adjustment(models.Model):
    """All plans of a tariff, raised or lowered after a price change.

    Without a percentage, each plan follows its own costs at the prices that begin on `start`.
    """

    SUPPLIER_PATH = "tariff__network__supplier"

    tariff = models.ForeignKey("tariffs.Tariff", models.PROTECT, "+", verbose_name="Tarif")
    percent = QuantityField("Änderung in %", places=2, null=True, blank=True)
    start = models.DateField("Frühestens ab")
    spare_agreed = models.BooleanField("Vereinbarte Abschläge unverändert lassen", default=False)
    ordered_on = models.DateField("Beauftragt am")
    ordered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Beauftragt von",
    )

    class Meta:
        verbose_name = "Anpassung der Abschläge"
        verbose_name_plural = "Anpassungen der Abschläge"
        constraints = [
            models.UniqueConstraint(
                fields=["tariff", "ordered_on", "percent"], name="adjusted_once"
            ),
            models.UniqueConstraint(
                fields=["tariff", "start"],
                condition=Q(percent__isnull=True),
                name="prices_followed_once",
            ),
        ]

    def __str__(self) -> str:
        if self.percent is None:
            return f"Abschläge im Tarif {self.tariff}: nach den Preisen ab {german.day(self.start)}"
        return f"Abschläge im Tarif {self.tariff}: {german.number(self.percent)} %"


class Plan(models.Model):
    """Its amount and days are never edited: a later plan replaces it from its first month on."""

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    class Origin(models.TextChoices):
        STAFF = "staff", "Festgesetzt"
        FIRST = "first", "Lieferbeginn"
        BILL = "bill", "Abrechnung"
        PRICES = "prices", "Preisänderung"
        CUSTOMER = "customer", "Kundenwunsch"
        TAKEOVER = "takeover", "Übernahme"

    AGREED = (Origin.STAFF, Origin.CUSTOMER)

    contract = models.ForeignKey(
        "contracts.Contract", models.PROTECT, "plans", verbose_name="Vertrag"
    )
    amount = MoneyField("Abschlag")
    start = models.DateField("Gilt ab")
    day = models.PositiveSmallIntegerField("Fälligkeitstag")
    own_day = models.BooleanField("Fälligkeitstag abweichend vom Vertrag", default=False)
    per_year = models.PositiveSmallIntegerField("Abschläge im Jahr")
    start_month = models.PositiveSmallIntegerField("Erster Monat des Abrechnungsjahrs")
    in_advance = models.BooleanField("Als Vorauszahlung", default=False)
    origin = models.CharField("Anlass", max_length=8, choices=Origin)
    explanation = models.CharField("Begründung", max_length=300, blank=True)
    announced_on = models.DateField("Mitgeteilt am")
    invoice = models.OneToOneField(
        "billing.Invoice",
        models.PROTECT,
        related_name="+",
        null=True,
        blank=True,
        verbose_name="Rechnung",
    )
    adjustment = models.ForeignKey(
        Adjustment, models.PROTECT, "plans", null=True, blank=True, verbose_name="Anpassung"
    )
    withdrawn = models.BooleanField("Mit der Rechnung storniert", default=False)
    keep = models.BooleanField("Bleibt bei Abrechnung und Preisänderung", default=False)
    before_supply = models.BooleanField("Vor Lieferbeginn festgesetzt", default=False)
    letter = models.ForeignKey(
        "core.Document", models.PROTECT, "+", null=True, blank=True, verbose_name="Schreiben"
    )

    class Meta:
        verbose_name = "Abschlagsplan"
        verbose_name_plural = "Abschlagspläne"
        constraints = [
            models.CheckConstraint(
                condition=Q(amount__gte=0, day__range=(1, 31), per_year__range=(1, 12))
                & Q(start_month__range=(1, 12)),
                name="plan_is_possible",
            ),
            models.UniqueConstraint(fields=["adjustment", "contract"], name="plan_adjusted_once"),
        ]

    def __str__(self) -> str:
        return f"Abschlagsplan {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("billing:plan", args=[self.pk])

    @property
    def number(self) -> str:
        """Unique, as an invoice's number must be (UStG § 14 (4) no. 4)."""
        return f"AP-{self.pk:06}"

    @property
    def rhythm(self) -> Rhythm:
        return Rhythm(self.day, self.per_year, self.start_month, self.in_advance)

    @property
    def first_due(self) -> date:
        return self.rhythm.due_date(self.start)

    @property
    def is_agreed(self) -> bool:
        """Set by a person, as opposed to calculated or imported."""
        return self.origin in self.AGREED

    @property
    def summary(self) -> str:
        amount, first = german.euro(self.amount), german.day(self.first_due)
        return f"Abschlag ab {first}: {amount} ({self.get_origin_display()})"

    def facts(self, skipped: frozenset[date] = frozenset()) -> PlanFacts:
        return PlanFacts(self.start, self.amount, self.rhythm, self.announced_on, skipped)


class Skip(models.Model):
    """A month without an instalment: for a contract, or all of a supplier, network or tariff."""

    SUPPLIER_PATH = "supplier"

    month = models.DateField("Monat")
    supplier = models.ForeignKey("networks.Supplier", models.PROTECT, "+", verbose_name="Versorger")
    network = models.ForeignKey(
        "networks.Network", models.PROTECT, "+", null=True, blank=True, verbose_name="Netz"
    )
    tariff = models.ForeignKey(
        "tariffs.Tariff", models.PROTECT, "+", null=True, blank=True, verbose_name="Tarif"
    )
    contract = models.ForeignKey(
        "contracts.Contract", models.PROTECT, "+", null=True, blank=True, verbose_name="Vertrag"
    )
    reason = models.CharField("Grund", max_length=300, blank=True)
    with_letter = models.BooleanField("Mit Schreiben", default=False)
    ordered_on = models.DateField("Ausgesetzt am")
    ordered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Ausgesetzt von",
    )
    revoked_on = models.DateField("Zurückgenommen am", null=True, blank=True)

    class Meta:
        verbose_name = "Ausgesetzter Abschlag"
        verbose_name_plural = "Ausgesetzte Abschläge"

    def __str__(self) -> str:
        return f"Abschlag {german.month(self.month)} ausgesetzt"

    def get_absolute_url(self) -> str:
        return reverse("billing:skip", args=[self.pk])

    @property
    def days(self) -> Period:
        return Period(self.month, months_later(self.month, 1) - DAY)

    @property
    def scope(self) -> str:
        if self.contract:
            return str(self.contract)
        if self.tariff:
            return f"Tarif {self.tariff}"
        return f"Netz {self.network}" if self.network else f"Alle Verträge von {self.supplier}"
