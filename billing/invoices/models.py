from __future__ import annotations

from decimal import Decimal
from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from billing import codec
from billing.content import InvoiceContent
from contracts.models import Contract
from core import immutable
from core.fields import MoneyField, QuantityField
from core.money import ZERO
from core.periods import Period
from networks.models import Supplier

_FOR_SUPPLY = ("periodic", "final")


class JsonText(models.TextField):
    """JSON kept byte for byte, which a JSONField on PostgreSQL does not do."""

    def get_placeholder(self, *_: object) -> str:
        # Having this method keeps bulk inserts from packing the texts into an array, for which
        # psycopg escapes every quotation mark one by one.
        return "%s"


class SharedContent(models.Model):
    """What many invoices show alike, stored once under its hash."""

    digest = models.CharField("Prüfsumme", max_length=64, unique=True)
    stored = models.TextField("Inhalt")

    class Meta:
        verbose_name = "Gemeinsamer Rechnungsinhalt"
        verbose_name_plural = "Gemeinsame Rechnungsinhalte"

    def __str__(self) -> str:
        return self.digest[:12]


class InvoiceQuerySet(models.QuerySet["Invoice"]):
    def drafts(self) -> InvoiceQuerySet:
        return self.filter(number__isnull=True)

    def issued(self) -> InvoiceQuerySet:
        return self.filter(number__isnull=False)

    def live(self) -> InvoiceQuerySet:
        # Not `cancels=None`, for which SQLite would read every invoice by that column's index.
        return self.issued().exclude(cancels__isnull=False).filter(cancellation__isnull=True)

    def for_supply(self) -> InvoiceQuerySet:
        return self.filter(kind__in=_FOR_SUPPLY)

    def overlapping(self, days: Period) -> InvoiceQuerySet:
        return self.filter(first_day__lte=days.last, last_day__gte=days.first)

    def for_lists(self) -> InvoiceQuerySet:
        """With what a table shows, and without the bulky content."""
        related = self.select_related("contract__customer", "cancellation")
        return related.defer("stored", "cancellation__stored")


class Invoice(models.Model):
    """A draft until it has a number; from then on the database refuses any change.

    The columns repeat the content's sums, for lists and reports. Last year's figures are set
    only where its period is about as long.
    """

    SUPPLIER_PATH = "supplier"

    class Kind(models.TextChoices):
        PERIODIC = "periodic", "Wärmeabrechnung"
        FINAL = "final", "Schlussrechnung"
        ONE_OFF = "one_off", "Einzelrechnung"
        CANCELLATION = "cancellation", "Stornorechnung"

    class State(models.TextChoices):
        DRAFT = "draft", "Entwurf"
        HELD = "held", "Zur Prüfung"
        ISSUED = "issued", "Ausgestellt"
        CANCELLED = "cancelled", "Storniert"

    number = models.CharField("Rechnungsnummer", max_length=30, null=True, blank=True, unique=True)
    kind = models.CharField("Art", max_length=12, choices=Kind)
    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="invoices", verbose_name="Vertrag", db_index=False
    )
    supplier = models.ForeignKey(
        Supplier, models.PROTECT, related_name="invoices", verbose_name="Versorger", db_index=False
    )
    date = models.DateField("Datum")
    due_date = models.DateField("Fällig am", null=True)
    first_day = models.DateField("Von", null=True)
    last_day = models.DateField("Bis", null=True)
    kwh = models.BigIntegerField("kWh", default=0)
    net = MoneyField("Netto")
    vat = MoneyField("Umsatzsteuer")
    gross = MoneyField("Brutto")
    paid = MoneyField("Erhaltene Abschläge")
    balance = MoneyField("Zu zahlen")
    set_off = MoneyField("Verrechnet", default=ZERO)
    previous_kwh = models.BigIntegerField("kWh im Vorjahr", null=True)
    previous_gross = MoneyField("Brutto im Vorjahr", null=True)
    previous_instalment = MoneyField("Bisheriger Abschlag", null=True)
    next_instalment = MoneyField("Neuer Abschlag", null=True)
    hold_reason = models.TextField("Grund der Prüfung", blank=True)
    payment_days = models.PositiveSmallIntegerField(
        "Zahlungsfrist in Tagen", null=True, help_text="Nur wenn sie vom Vertrag abweicht."
    )
    cancels = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="cancellation", verbose_name="Storniert"
    )
    replaces = models.ForeignKey(
        "self", models.PROTECT, null=True, related_name="replacements", verbose_name="Ersetzt"
    )
    run = models.ForeignKey(
        "billing.BillingRun",
        models.PROTECT,
        null=True,
        related_name="invoices",
        verbose_name="Abrechnungslauf",
    )
    issued_at = models.DateTimeField("Ausgestellt am", null=True)
    issued_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        null=True,
        related_name="+",
        verbose_name="Ausgestellt von",
        db_index=False,
    )
    version = models.PositiveSmallIntegerField("Speicherformat", default=codec.VERSION)
    stored = JsonText("Inhalt")
    shared = models.ForeignKey(
        SharedContent,
        models.PROTECT,
        related_name="+",
        verbose_name="Gemeinsamer Inhalt",
        db_index=False,
    )

    objects = InvoiceQuerySet.as_manager()

    class Meta:
        verbose_name = "Rechnung"
        verbose_name_plural = "Rechnungen"
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["contract", "last_day"], name="invoice_contract_days"),
            models.Index(fields=["supplier", "date"], name="invoice_supplier_date"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["contract", "first_day"],
                condition=Q(number__isnull=True),
                name="one_draft_per_period",
            ),
            models.CheckConstraint(
                condition=Q(first_day__isnull=True, last_day__isnull=True)
                & ~Q(kind__in=_FOR_SUPPLY)
                | Q(first_day__isnull=False, last_day__isnull=False, first_day__lte=F("last_day"))
                & ~Q(kind="one_off"),
                name="invoice_days_fit_kind",
            ),
            models.CheckConstraint(
                condition=Q(kind="cancellation", cancels__isnull=False, number__isnull=False)
                | Q(cancels__isnull=True) & ~Q(kind="cancellation"),
                name="cancellation_names_original",
            ),
            models.CheckConstraint(
                condition=Q(gross=F("net") + F("vat"), balance=F("gross") - F("paid")),
                name="invoice_adds_up",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} {self.number or '(Entwurf)'}"

    def get_absolute_url(self) -> str:
        return reverse("billing:invoice", args=[self.pk])

    @cached_property
    def content(self) -> InvoiceContent:
        return codec.decode(self.stored, self.shared.stored, self.version)

    @property
    def period(self) -> Period | None:
        return Period(self.first_day, self.last_day) if self.first_day and self.last_day else None

    @property
    def due(self) -> Decimal:
        """What its first page gives to pay; negative for a credit."""
        return self.balance - self.set_off

    @property
    def is_draft(self) -> bool:
        return self.number is None

    @property
    def state(self) -> Invoice.State:
        if self.is_draft:
            return self.State.HELD if self.hold_reason else self.State.DRAFT
        return self.State.CANCELLED if hasattr(self, "cancellation") else self.State.ISSUED


class InvoiceVat(models.Model):
    """An issued invoice's sums at one VAT rate."""

    SUPPLIER_PATH = "invoice__supplier"

    invoice = models.ForeignKey(
        Invoice, models.PROTECT, related_name="vat_sums", verbose_name="Rechnung", db_index=False
    )
    rate = QuantityField("Steuersatz in %", places=2)
    net = MoneyField("Netto")
    vat = MoneyField("Umsatzsteuer")

    class Meta:
        verbose_name = "Umsatzsteuer einer Rechnung"
        verbose_name_plural = "Umsatzsteuer der Rechnungen"
        constraints = [models.UniqueConstraint(fields=["invoice", "rate"], name="one_sum_per_rate")]

    def __str__(self) -> str:
        return f"{self.invoice}, {self.rate} %"


immutable.protect(Invoice, when="OLD.number IS NOT NULL")
immutable.protect(InvoiceVat)
immutable.protect(SharedContent)

# With `other.cancels_id IS NULL`, SQLite would go through that index, and so through all invoices.
_OVERLAPS_A_LIVE_INVOICE = """
    NEW.number IS NOT NULL AND NEW.cancels_id IS NULL AND EXISTS (
        SELECT 1 FROM billing_invoice other
        WHERE other.contract_id = NEW.contract_id AND other.id <> NEW.id
            AND other.last_day >= NEW.first_day AND other.first_day <= NEW.last_day
            AND other.number IS NOT NULL AND COALESCE(other.cancels_id, 0) = 0
            AND (SELECT 1 FROM billing_invoice c WHERE c.cancels_id = other.id) IS NULL
    )"""
_events: tuple[immutable.Event, ...] = ("INSERT", "UPDATE")
for _event in _events:
    immutable.refuse(
        Invoice,
        _event,
        name=f"when_billed_{_event.lower()}",
        when=_OVERLAPS_A_LIVE_INVOICE,
        message="billing_invoice: a live invoice covers these days",
        lock=f"{Contract._meta.db_table} WHERE id = NEW.contract_id",
    )
immutable.refuse(
    Invoice,
    "INSERT",
    name="mirror",
    when="""NEW.cancels_id IS NOT NULL AND NOT EXISTS (
        SELECT 1 FROM billing_invoice original
        WHERE original.id = NEW.cancels_id AND original.contract_id = NEW.contract_id
            AND original.number IS NOT NULL AND original.cancels_id IS NULL
            AND original.net + NEW.net = 0 AND original.vat + NEW.vat = 0
            AND original.paid + NEW.paid = 0
    )""",
    message="billing_invoice: a cancellation mirrors an issued invoice",
)
