from dataclasses import fields
from datetime import timedelta

from django.db import models
from django.db.models import Q
from django.urls import reverse

from billing.account.models import Entry as AccountEntry
from core import german
from core.fields import MoneyField
from payments.formats.entries import Entry

ENTRY_FIELDS = tuple(field.name for field in fields(Entry) if field.name != "parts")

BY_HAND_WITHIN = timedelta(days=5)
"""A payment that a clerk dated so near a line of its amount may be that line."""

LINE_KEY = "bank:"
"""Begins the key of a payment that a bank line has booked. The line's id follows."""


def line_id_in(payment: AccountEntry) -> int | None:
    digits = (payment.key or "").removeprefix(LINE_KEY).partition(":")[0]
    return int(digits) if digits.isdecimal() else None


class BankStatement(models.Model):
    """A statement that brought at least one new line."""

    SUPPLIER_PATH = "supplier"

    supplier = models.ForeignKey("networks.Supplier", models.PROTECT, "+", verbose_name="Versorger")
    account = models.CharField("Konto", max_length=34)
    format = models.CharField("Format", max_length=10)
    filename = models.CharField("Datei", max_length=200)
    first_day = models.DateField("Erster Buchungstag")
    last_day = models.DateField("Letzter Buchungstag")
    opening = MoneyField("Anfangssaldo", null=True, blank=True)
    closing = MoneyField("Endsaldo", null=True, blank=True)
    warnings = models.TextField("Warnungen", blank=True)
    imported_on = models.DateField("Eingelesen am")

    class Meta:
        verbose_name = "Kontoauszug"
        verbose_name_plural = "Kontoauszüge"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Kontoauszug bis {german.day(self.last_day)}"

    def get_absolute_url(self) -> str:
        return reverse("payments:statement", args=[self.pk])


class BankLine(models.Model):
    """One movement on the supplier's bank account. A positive amount is money in."""

    SUPPLIER_PATH = "supplier"

    class State(models.TextChoices):
        OPEN = "open", "Zu klären"
        BOOKED = "booked", "Zugeordnet"
        IGNORED = "ignored", "Ohne Buchung"
        SPLIT = "split", "In Einzelposten aufgelöst"
        REPEAT = "repeat", "Schon gebucht"

    statement = models.ForeignKey(BankStatement, models.PROTECT, "lines", verbose_name="Auszug")
    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, "+", db_index=False, verbose_name="Versorger"
    )
    parent = models.ForeignKey(
        "self", models.PROTECT, "parts", null=True, blank=True, verbose_name="Sammelbuchung"
    )
    booked_on = models.DateField("Buchungstag", db_index=True)
    amount = MoneyField("Betrag")
    name = models.CharField("Name", max_length=140, blank=True)
    purpose = models.TextField("Verwendungszweck", blank=True)
    value_on = models.DateField("Wertstellung", null=True, blank=True)
    currency = models.CharField("Währung", max_length=3)
    iban = models.CharField("IBAN", max_length=50, blank=True)
    booking_text = models.TextField("Buchungstext", blank=True)
    end_to_end_id = models.CharField("Ende-zu-Ende-Referenz", max_length=70, blank=True)
    mandate_reference = models.CharField("Mandatsreferenz", max_length=70, blank=True)
    batch_reference = models.CharField("Sammlerreferenz", max_length=70, blank=True)
    bank_reference = models.CharField("Referenz der Bank", max_length=70, blank=True)
    is_return = models.BooleanField("Rückgabe", default=False)
    return_code = models.CharField("Rückgabecode", max_length=35, blank=True)
    original_amount = MoneyField("Ursprünglicher Betrag", null=True, blank=True)
    fee = MoneyField("Entgelt", null=True, blank=True)

    state = models.CharField("Status", max_length=8, choices=State, default=State.OPEN)
    remark = models.CharField("Vermerk", max_length=200, blank=True)
    hints = models.JSONField("Vorschläge", default=list, blank=True)
    """Pairs of a contract's id and something that points to it."""
    split = models.JSONField("Vorgeschlagene Aufteilung", default=list, blank=True)
    """Pairs of a contract's id and its share."""
    has_all_hints = models.BooleanField("Vorschläge vollständig", default=False)
    """False where an earlier version stored the line: it kept no names."""
    cancels = models.OneToOneField(
        "self",
        models.PROTECT,
        related_name="cancellation",
        null=True,
        blank=True,
        verbose_name="Storniert die Gutschrift",
    )
    by_hand = models.BooleanField("Von Hand bearbeitet", default=False)
    undone = models.PositiveSmallIntegerField("Aufgehobene Zuordnungen", default=0)

    class Meta:
        verbose_name = "Bankumsatz"
        verbose_name_plural = "Bankumsätze"
        ordering = ["-booked_on", "-pk"]
        indexes = [
            models.Index(fields=["supplier"], condition=Q(state="open"), name="bank_line_open"),
            models.Index(fields=["iban"], name="bank_line_by_iban"),
        ]

    def __str__(self) -> str:
        kind = "Eingang" if self.amount > 0 else "Belastung"
        unit = "€" if self.currency == "EUR" else self.currency
        amount = f"{german.number(abs(self.amount), 2)}\N{NO-BREAK SPACE}{unit}"
        return f"{kind} von {amount} am {german.day(self.booked_on)}"

    def get_absolute_url(self) -> str:
        return reverse("payments:bank-line", args=[self.pk])

    def as_entry(self) -> Entry:
        return Entry(**{name: getattr(self, name) for name in ENTRY_FIELDS})


class Assignment(models.Model):
    """What a bank line stands for. `entry` is set only where the line itself caused the booking."""

    SUPPLIER_PATH = "line__supplier"

    class Role(models.TextChoices):
        PAYMENT = "payment", "Zahlung"
        REFUND = "refund", "Erstattung"
        COLLECTION = "collection", "Einzug"
        RETURN = "return", "Rücklastschrift"
        PAYOUT = "payout", "Überweisung"
        PAYOUT_RETURN = "payout_return", "Rücküberweisung"
        CANCELLED = "cancelled", "Stornierte Gutschrift"
        CANCELLATION = "cancellation", "Storno der Bank"

    line = models.ForeignKey(BankLine, models.PROTECT, "assignments", verbose_name="Bankumsatz")
    role = models.CharField("Art", max_length=14, choices=Role)
    contract = models.ForeignKey("contracts.Contract", models.PROTECT, "+", verbose_name="Vertrag")
    amount = MoneyField("Betrag")
    entry = models.ForeignKey(
        "billing.Entry", models.PROTECT, "+", null=True, blank=True, verbose_name="Buchung"
    )
    debit = models.ForeignKey(
        "payments.DebitItem",
        models.PROTECT,
        "assignments",
        null=True,
        blank=True,
        db_index=False,
        verbose_name="Lastschrift",
    )
    refund = models.ForeignKey(
        "payments.RefundItem",
        models.PROTECT,
        "assignments",
        null=True,
        blank=True,
        db_index=False,
        verbose_name="Überweisung",
    )

    class Meta:
        verbose_name = "Zuordnung"
        verbose_name_plural = "Zuordnungen"
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["debit", "role"], name="debit_reported_once"),
            models.UniqueConstraint(fields=["refund", "role"], name="refund_reported_once"),
        ]

    def __str__(self) -> str:
        return f"{self.get_role_display()} über {german.euro(self.amount)}"


class BankBooking(models.Model):
    """The bank account on which an entry's money moved. It outlasts an assignment that is undone.

    An entry without one belongs to the account that was the supplier's main one at the time.
    """

    SUPPLIER_PATH = "entry__supplier"

    entry = models.OneToOneField(
        "billing.Entry", models.PROTECT, related_name="bank_booking", verbose_name="Buchung"
    )
    account = models.CharField("Konto des Versorgers", max_length=34)

    class Meta:
        verbose_name = "Bankkonto einer Buchung"
        verbose_name_plural = "Bankkonten der Buchungen"

    def __str__(self) -> str:
        return self.account
