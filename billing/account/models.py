"""The customer account. A positive amount is owed by the customer."""

from __future__ import annotations

from datetime import date

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from billing.account.allocation import Rank
from core import german, immutable
from core.fields import MoneyField, QuantityField


class EntryQuerySet(models.QuerySet["Entry"]):
    def standing(self) -> EntryQuerySet:
        """Neither a reversal nor reversed."""
        # SQLite takes "IS NULL" on a unique column to match one row, and then reads all entries
        # by that index instead of the contract's own. "NOT ... IS NOT NULL" uses no index.
        return self.exclude(reverses__isnull=False).filter(reversal__isnull=True)


class Entry(models.Model):
    """One line of the account. A reversal has its original's kind and the negated amounts."""

    SUPPLIER_PATH = "supplier"

    class Kind(models.TextChoices):
        INVOICE = "invoice", "Rechnung"
        INSTALMENT = "instalment", "Abschlag"
        PREPAYMENT = "prepayment", "Vorauszahlung"
        CLOSING = "closing", "Abschlag abgerechnet"
        CARRY_OVER = "carry_over", "Übertrag auf die neue Rechnung"
        PAYMENT = "payment", "Zahlung"
        REFUND = "refund", "Erstattung"
        RETURN = "return", "Rücklastschrift aus dem Vorsystem"
        FEE = "fee", "Kosten"
        BANK_FEE = "bank_fee", "Bankentgelt"
        INTEREST = "interest", "Verzugszinsen"
        PENALTY = "penalty", "Vertragsstrafe"
        WRITE_OFF = "write_off", "Ausbuchung"
        OPENING = "opening", "Saldovortrag"
        TRANSFER = "transfer", "Umbuchung"
        DEPOSIT = "deposit", "Sicherheit"
        DEPOSIT_RELEASE = "deposit_release", "Freigabe der Sicherheit"
        DEPOSIT_INTEREST = "deposit_interest", "Zinsen auf die Sicherheit"

    class Method(models.TextChoices):
        TRANSFER = "transfer", "Überweisung"
        DEBIT = "debit", "Lastschrift"
        CASH = "cash", "Bar"

    contract = models.ForeignKey(
        "contracts.Contract", models.PROTECT, related_name="entries", verbose_name="Vertrag"
    )
    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, "+", db_index=False, verbose_name="Versorger"
    )
    kind = models.CharField("Art", max_length=16, choices=Kind)
    amount = MoneyField("Betrag")
    date = models.DateField("Datum")
    due_date = models.DateField("Fällig am")
    text = models.CharField("Text", max_length=200)
    reference = models.CharField("Beleg", max_length=80, blank=True)
    method = models.CharField("Zahlweg", max_length=8, choices=Method, blank=True)
    vat_rate = QuantityField("USt-Satz", places=2, null=True, blank=True)
    service_day = models.DateField(
        "Leistungstag",
        null=True,
        blank=True,
        help_text="Ein Abschlag gehört zu der Abrechnung, in deren Zeitraum dieser Tag fällt.",
    )
    settles_from = models.DateField("Rechnet Abschläge ab vom", null=True, blank=True)
    settles_until = models.DateField("Rechnet Abschläge ab bis", null=True, blank=True)
    announced_on = models.DateField("Angekündigt am", null=True, blank=True)
    invoice = models.ForeignKey(
        "billing.Invoice",
        models.PROTECT,
        "entries",
        null=True,
        blank=True,
        db_index=False,
        verbose_name="Rechnung",
    )
    parent = models.ForeignKey(
        "self",
        models.PROTECT,
        "children",
        null=True,
        blank=True,
        db_index=False,
        verbose_name="Gehört zu",
    )
    reverses = models.OneToOneField(
        "self",
        models.PROTECT,
        related_name="reversal",
        null=True,
        blank=True,
        verbose_name="Storniert",
    )
    key = models.CharField("Schlüssel", max_length=120, null=True, blank=True)  # noqa: DJ001
    booked_at = models.DateTimeField("Gebucht am", default=timezone.now)
    booked_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        db_index=False,
        verbose_name="Gebucht von",
    )

    objects = EntryQuerySet.as_manager()

    class Meta:
        verbose_name = "Buchung"
        verbose_name_plural = "Buchungen"
        indexes = [
            models.Index(fields=["supplier", "date"], name="entry_by_day"),
            models.Index(fields=["kind"], condition=Q(kind="deposit"), name="entry_deposits"),
            models.Index(
                fields=["invoice"], condition=Q(invoice__isnull=False), name="entry_by_invoice"
            ),
            models.Index(
                fields=["parent"], condition=Q(parent__isnull=False), name="entry_by_parent"
            ),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["key"], condition=Q(key__isnull=False), name="entry_booked_once"
            ),
            models.CheckConstraint(
                condition=~Q(amount=0) | Q(kind="invoice"), name="entry_has_amount"
            ),
            models.CheckConstraint(
                condition=~Q(kind__in=["instalment", "prepayment"])
                | Q(vat_rate__isnull=False, service_day__isnull=False),
                name="entry_advance_has_rate_and_day",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.text}, {german.euro(self.amount)}"

    def get_absolute_url(self) -> str:
        return reverse("billing:entry", args=[self.pk])


ADVANCES = (Entry.Kind.INSTALMENT, Entry.Kind.PREPAYMENT)
"""Claims whose receipts the next bill deducts."""

WAIVERS = (Entry.Kind.CLOSING, Entry.Kind.WRITE_OFF)
"""Credits that end a claim without any money behind them."""

RANKS: dict[str, Rank] = {
    Entry.Kind.FEE: Rank.COSTS,
    Entry.Kind.BANK_FEE: Rank.COSTS,
    Entry.Kind.INTEREST: Rank.INTEREST,
}
"""Every other claim is principal."""

MISASSIGNED = "misassigned:"
"""Begins the key of a reversal that takes back a bank line's booking, rather than waiving it."""


class Allocation(models.Model):
    """So much of a credit pays a claim. A negative amount takes an earlier allocation back."""

    SUPPLIER_PATH = "claim__supplier"

    claim = models.ForeignKey(Entry, models.PROTECT, "paid_by", verbose_name="Forderung")
    credit = models.ForeignKey(Entry, models.PROTECT, "pays", verbose_name="Gutschrift")
    amount = MoneyField("Betrag")
    date = models.DateField("Datum", db_index=True)

    class Meta:
        verbose_name = "Ausgleich"
        verbose_name_plural = "Ausgleiche"
        constraints = [models.CheckConstraint(condition=~Q(amount=0), name="allocation_has_amount")]

    def __str__(self) -> str:
        return f"{german.euro(self.amount)} am {german.day(self.date)}"


class Receipt(models.Model):
    """Money received for an instalment, or lost again, while no bill has deducted it.

    VAT on an advance arises with its receipt (UStG § 13 (1) no. 1 a). Once a bill covers the
    instalment, its receipts stand still: they are what that bill deducted.
    """

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    contract = models.ForeignKey("contracts.Contract", models.PROTECT, "+", verbose_name="Vertrag")
    instalment = models.ForeignKey(Entry, models.PROTECT, "receipts", verbose_name="Abschlag")
    service_day = models.DateField("Leistungstag")
    date = models.DateField("Datum", db_index=True)
    vat_rate = QuantityField("USt-Satz", places=2)
    gross = MoneyField("Brutto")
    vat = MoneyField("Umsatzsteuer")

    class Meta:
        verbose_name = "Erhaltener Abschlag"
        verbose_name_plural = "Erhaltene Abschläge"

    def __str__(self) -> str:
        return f"{german.euro(self.gross)} am {german.day(self.date)}"


class Deducted(models.Model):
    """The instalments that an invoice deducted at one VAT rate; negated in its cancellation."""

    SUPPLIER_PATH = "entry__supplier"

    entry = models.ForeignKey(Entry, models.PROTECT, "deducted", verbose_name="Buchung")
    vat_rate = QuantityField("USt-Satz", places=2)
    gross = MoneyField("Brutto")
    vat = MoneyField("Umsatzsteuer")

    class Meta:
        verbose_name = "Abgezogene Abschläge"
        verbose_name_plural = "Abgezogene Abschläge"

    def __str__(self) -> str:
        return german.euro(self.gross)


class OpenItemQuerySet(models.QuerySet["OpenItem"]):
    def claims(self) -> OpenItemQuerySet:
        return self.filter(amount__gt=0)

    def credits(self) -> OpenItemQuerySet:
        return self.filter(amount__lt=0)

    def refundable(self) -> OpenItemQuerySet:
        return self.credits().filter(to_refund=True)

    def overdue(self, today: date) -> OpenItemQuerySet:
        return self.claims().filter(due_date__lt=today)


class OpenItem(models.Model):
    """What the allocations leave of an entry. Only the ledger writes it; a settled item has no row.

    The table thus grows with what is owed, not with the years.
    """

    SUPPLIER_PATH = "supplier"

    entry = models.OneToOneField(
        Entry, models.PROTECT, primary_key=True, related_name="open_item", verbose_name="Buchung"
    )
    contract = models.ForeignKey(
        "contracts.Contract", models.PROTECT, "open_items", verbose_name="Vertrag"
    )
    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, "+", db_index=False, verbose_name="Versorger"
    )
    kind = models.CharField("Art", max_length=16, choices=Entry.Kind)
    due_date = models.DateField("Fällig am")
    amount = MoneyField("Offen")
    since = models.DateField("Zuletzt bewegt am")
    to_refund = models.BooleanField("Zur Erstattung vorgemerkt", default=False)

    objects = OpenItemQuerySet.as_manager()

    class Meta:
        verbose_name = "Offener Posten"
        verbose_name_plural = "Offene Posten"
        indexes = [
            models.Index(fields=["due_date", "entry"], name="open_item_by_due_date"),
            models.Index(fields=["contract"], condition=Q(amount__lt=0), name="open_credit"),
        ]
        constraints = [models.CheckConstraint(condition=~Q(amount=0), name="open_item_is_open")]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {german.euro(self.amount)} offen"

    def get_absolute_url(self) -> str:
        return reverse("billing:entry", args=[self.pk])


for _model in (Entry, Allocation, Receipt, Deducted):
    immutable.protect(_model)
