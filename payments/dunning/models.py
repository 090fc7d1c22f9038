from __future__ import annotations

from datetime import date
from decimal import Decimal

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from billing.account.models import Entry
from contracts.models import Contract
from core import german
from core.fields import MoneyField, QuantityField
from core.models import Audited, Document
from core.money import ZERO
from networks.models import Supplier
from payments.dunning import rules

_OF_CONTRACT = "contract__supply_point__network__supplier"
_NOT_NEGATIVE = [MinValueValidator(ZERO)]


class Level(models.IntegerChoices):
    REMINDER = rules.REMINDER, "Zahlungserinnerung"
    DUNNING_LETTER = rules.DUNNING_LETTER, "Mahnung"
    WARNING = rules.WARNING, "Sperrandrohung"


class DunningRules(Audited):
    """A supplier without a row works by the defaults."""

    SUPPLIER_PATH = "supplier"

    supplier = models.OneToOneField(
        Supplier, models.PROTECT, related_name="+", verbose_name="Versorger"
    )
    grace_days = models.PositiveSmallIntegerField(
        "Erinnern, Tage nach Fälligkeit", default=7, validators=[MaxValueValidator(365)]
    )
    payment_days = models.PositiveSmallIntegerField(
        "Zahlungsfrist je Schreiben in Tagen",
        default=14,
        validators=[MinValueValidator(5), MaxValueValidator(90)],
    )
    minimum = MoneyField("Mahnen ab (€)", default=Decimal("5.00"), validators=_NOT_NEGATIVE)
    charges_from = models.PositiveSmallIntegerField(
        "Kosten und Zinsen ab", choices=Level, default=Level.DUNNING_LETTER
    )
    consumer_fee = MoneyField(
        "Druck und Porto für Privatkunden (€)",
        default=Decimal("1.50"),
        validators=[
            *_NOT_NEGATIVE,
            MaxValueValidator(
                Decimal(5), "Verbrauchern dürfen nur Druck und Porto berechnet werden, bis 5 €."
            ),
        ],
        help_text="Entfällt, wenn das Schreiben per E-Mail geht.",
    )
    business_fee = MoneyField(
        "Mahnkosten für andere Kunden (€)",
        default=Decimal("5.00"),
        validators=_NOT_NEGATIVE,
        help_text="Entfallen neben der Verzugspauschale, die auf sie anzurechnen ist.",
    )
    flat_fee = models.BooleanField(
        "Verzugspauschale von 40 € je Forderung, außer bei Privatkunden", default=True
    )
    interest = models.BooleanField("Verzugszinsen berechnen", default=True)
    suspension_minimum = MoneyField(
        "Sperre androhen ab (€)",
        default=Decimal("100.00"),
        validators=_NOT_NEGATIVE,
        help_text="Rückstand ohne Kosten und Zinsen.",
    )
    suspension_cost = MoneyField("Kosten der Sperre (€)", default=ZERO, validators=_NOT_NEGATIVE)
    reconnection_cost = MoneyField(
        "Kosten der Wiederaufnahme (€)",
        default=ZERO,
        validators=_NOT_NEGATIVE,
        help_text="Einschließlich Umsatzsteuer. Darüber wird eine Rechnung ausgestellt.",
    )
    reconnection_vat_rate = QuantityField(
        "Umsatzsteuer auf die Wiederaufnahme in %",
        places=2,
        null=True,
        blank=True,
        help_text="Leer: der Regelsatz am Tag der Sperre.",
    )

    class Meta:
        verbose_name = verbose_name_plural = "Mahnregeln"

    def __str__(self) -> str:
        return f"Mahnregeln: {self.supplier}"


class HoldQuerySet(models.QuerySet["Hold"]):
    def in_force(self, today: date) -> HoldQuerySet:
        return self.filter(lifted_on__isnull=True).exclude(until__lt=today)


class Hold(models.Model):
    """Keeps claims out of dunning and direct debit."""

    SUPPLIER_PATH = _OF_CONTRACT

    class Kind(models.TextChoices):
        DISPUTE = "dispute", "Einwand"
        PAYMENT_PLAN = "payment_plan", "Ratenplan"
        INSOLVENCY = "insolvency", "Insolvenzforderungen"

    contract = models.ForeignKey(Contract, models.PROTECT, "holds", verbose_name="Vertrag")
    kind = models.CharField("Art", max_length=12, choices=Kind)
    reason = models.CharField("Grund", max_length=500, blank=True)
    claims = models.ManyToManyField(Entry, related_name="holds", verbose_name="Forderungen")
    start = models.DateField("Seit")
    until = models.DateField("Bis", null=True, blank=True)
    lifted_on = models.DateField("Aufgehoben am", null=True, blank=True)
    total = MoneyField("Betrag")
    part = MoneyField(
        "Nur bis zum Betrag von",
        null=True,
        blank=True,
        help_text="Was von den Forderungen darüber hinaus offen ist, wird verlangt.",
    )
    rate = MoneyField("Monatsrate", null=True, blank=True)
    first_due = models.DateField("Erste Rate am", null=True, blank=True)

    objects = HoldQuerySet.as_manager()

    class Meta:
        verbose_name = "Mahnsperre"
        verbose_name_plural = "Mahnsperren"
        constraints = [
            models.CheckConstraint(
                condition=Q(kind__in=["dispute", "insolvency"])
                | Q(rate__isnull=False, rate__gt=0, first_due__isnull=False),
                name="payment_plan_has_rates",
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} vom {german.day(self.start)}"

    def get_absolute_url(self) -> str:
        return reverse("payments:hold", args=[self.pk])

    @property
    def rates(self) -> list[tuple[date, Decimal]]:
        if self.rate is None or self.first_due is None:
            return []
        return rules.rates(self.total, self.rate, self.first_due)


class DunningRun(models.Model):
    """A proposal. Nothing is booked or sent until it is approved."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey(Supplier, models.PROTECT, "+", verbose_name="Versorger")
    day = models.DateField("Vorgeschlagen am")
    approved_on = models.DateField("Freigegeben am", null=True, blank=True)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Freigegeben von",
    )

    class Meta:
        verbose_name = "Mahnlauf"
        verbose_name_plural = "Mahnläufe"
        constraints = [
            models.UniqueConstraint(
                fields=["supplier"], condition=Q(approved_on__isnull=True), name="one_proposal"
            )
        ]

    def __str__(self) -> str:
        return f"Mahnlauf vom {german.day(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("payments:dunning-run", args=[self.pk])


class DunningNotice(models.Model):
    SUPPLIER_PATH = "run__supplier"

    class State(models.TextChoices):
        PROPOSED = "proposed", "Vorgeschlagen"
        LEFT_OUT = "left_out", "Ausgenommen"
        SENT = "sent", "Versandt"
        OBSOLETE = "obsolete", "Erledigt"

    run = models.ForeignKey(DunningRun, models.CASCADE, "notices", verbose_name="Mahnlauf")
    contract = models.ForeignKey(
        Contract, models.PROTECT, "dunning_notices", verbose_name="Vertrag"
    )
    level = models.PositiveSmallIntegerField("Schreiben", choices=Level)
    state = models.CharField("Status", max_length=8, choices=State, default=State.PROPOSED)
    arrears = MoneyField("Rückstand")
    fees = MoneyField("Neue Kosten")
    interest = MoneyField("Neue Zinsen")
    remark = models.CharField("Hinweis", max_length=200, blank=True)
    claims = models.ManyToManyField(
        Entry, related_name="dunning_notices", verbose_name="Forderungen"
    )
    sent_on = models.DateField("Versandt am", null=True, blank=True)
    deadline = models.DateField("Frist", null=True, blank=True)
    suspension_from = models.DateField("Sperre frühestens am", null=True, blank=True, db_index=True)
    letter = models.ForeignKey(
        Document, models.PROTECT, "+", null=True, blank=True, verbose_name="Schreiben (PDF)"
    )

    class Meta:
        verbose_name = "Mahnschreiben"
        verbose_name_plural = "Mahnschreiben"
        constraints = [
            models.UniqueConstraint(fields=["run", "contract"], name="one_notice_per_run")
        ]

    def __str__(self) -> str:
        return f"{self.get_level_display()} vom {german.day(self.sent_on or self.run.day)}"


class Suspension(models.Model):
    """Fixed prices run on during a suspension, so billing knows nothing of it."""

    SUPPLIER_PATH = _OF_CONTRACT

    class Ground(models.TextChoices):
        ARREARS = "arrears", "Zahlungsrückstand"
        DANGER = "danger", "Gefahr für Personen oder Anlagen"
        UNMETERED = "unmetered", "Entnahme unter Umgehung der Messung"
        INTERFERENCE = "interference", "Störung anderer Kunden oder des Netzes"

    contract = models.ForeignKey(Contract, models.PROTECT, "suspensions", verbose_name="Vertrag")
    ground = models.CharField("Grund", max_length=12, choices=Ground)
    warning = models.ForeignKey(
        DunningNotice,
        models.PROTECT,
        "suspensions",
        null=True,
        blank=True,
        verbose_name="Androhung",
    )
    assessment = models.TextField("Prüfung")
    ordered_on = models.DateField("Angeordnet am")
    ordered_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Geprüft von",
    )
    suspended_on = models.DateField("Gesperrt am", null=True, blank=True)
    ended_on = models.DateField("Beendet am", null=True, blank=True)
    end_note = models.CharField("Vermerk zum Ende", max_length=500, blank=True)
    costs = models.ManyToManyField(
        Entry, related_name="suspensions", blank=True, verbose_name="Kosten"
    )

    class Meta:
        verbose_name = "Versorgungssperre"
        verbose_name_plural = "Versorgungssperren"
        constraints = [
            models.UniqueConstraint(
                fields=["contract"], condition=Q(ended_on__isnull=True), name="one_suspension"
            ),
            models.CheckConstraint(
                condition=~Q(ground="arrears") | Q(warning__isnull=False),
                name="arrears_need_warning",
            ),
            models.CheckConstraint(
                condition=Q(ended_on__gte=F("suspended_on")), name="suspension_ends_after_start"
            ),
        ]

    def __str__(self) -> str:
        return f"Versorgungssperre vom {german.day(self.suspended_on or self.ordered_on)}"

    def get_absolute_url(self) -> str:
        return reverse("payments:suspension", args=[self.pk])

    @property
    def state(self) -> str:
        if self.ended_on:
            return "Wieder versorgt" if self.suspended_on else "Zurückgenommen"
        return "Gesperrt" if self.suspended_on else "Angeordnet"
