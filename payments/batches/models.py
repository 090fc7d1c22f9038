"""What a batch of debits and a batch of refunds have in common."""

from django.conf import settings
from django.db import models

from core import german
from core.fields import MoneyField
from core.rights import Right
from customers.mandates.identifiers import masked_iban


class Batch(models.Model):
    SUPPLIER_PATH = "supplier"
    DOCUMENT_RIGHT = Right.PAYMENTS

    class State(models.TextChoices):
        OPEN = "open", "Offen"
        SETTLED = "settled", "Gebucht"
        CANCELLED = "cancelled", "Verworfen"

    reference = models.CharField("Lauf", max_length=35, unique=True)
    supplier = models.ForeignKey("networks.Supplier", models.PROTECT, "+", verbose_name="Versorger")
    day = models.DateField("Ausführung am")
    count = models.PositiveIntegerField("Posten")
    total = MoneyField("Summe")
    state = models.CharField("Status", max_length=10, choices=State, default=State.OPEN)
    submitted_on = models.DateField("Eingereicht am", null=True, blank=True)
    file = models.ForeignKey(
        "core.Document", models.PROTECT, "+", null=True, blank=True, verbose_name="Datei"
    )
    created_on = models.DateField("Erstellt am")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name="Erstellt von",
    )

    class Meta:
        abstract = True
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.reference}"


class Item(models.Model):
    """One attempt to move money. It keeps the account as the file named it."""

    SUPPLIER_PATH = "batch__supplier"

    class State(models.TextChoices):
        OPEN = "open", "Offen"
        SETTLED = "settled", "Gebucht"
        RETURNED = "returned", "Zurückgegeben"
        CANCELLED = "cancelled", "Verworfen"

    end_to_end_id = models.CharField("Ende-zu-Ende-Referenz", max_length=35, unique=True)
    contract = models.ForeignKey("contracts.Contract", models.PROTECT, "+", verbose_name="Vertrag")
    amount = MoneyField("Betrag")
    holder = models.CharField("Kontoinhaber", max_length=200)
    iban = models.CharField("IBAN", max_length=34)
    purpose = models.CharField("Verwendungszweck", max_length=140)
    state = models.CharField("Status", max_length=10, choices=State, default=State.OPEN)
    returned_on = models.DateField("Zurückgegeben am", null=True, blank=True)
    return_code = models.CharField("Rückgabecode", max_length=35, blank=True)

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} über {german.euro(self.amount)}: {self.purpose}"

    @property
    def masked_iban(self) -> str:
        return masked_iban(self.iban)
