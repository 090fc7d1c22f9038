from django.db import models
from django.db.models import Q
from django.urls import reverse

from core import validators
from core.models import Audited
from customers.mandates.identifiers import masked_iban
from payments.batches.models import Batch, Item


class RefundBatch(Batch):
    class Meta(Batch.Meta):
        verbose_name = "Erstattungslauf"
        verbose_name_plural = "Erstattungsläufe"

    def get_absolute_url(self) -> str:
        return reverse("payments:refund-batch", args=[self.pk])


class RefundItem(Item):
    batch = models.ForeignKey(RefundBatch, models.PROTECT, "items", verbose_name="Lauf")
    entry = models.OneToOneField(
        "billing.Entry", models.PROTECT, related_name="+", verbose_name="Buchung"
    )

    class Meta(Item.Meta):
        verbose_name = "Überweisung"
        verbose_name_plural = "Überweisungen"
        constraints = [models.CheckConstraint(condition=Q(amount__gt=0), name="refund_has_amount")]

    def get_absolute_url(self) -> str:
        return reverse("payments:refund", args=[self.pk])


class RefundAccount(Audited):
    """Where a contract's credits go, if not to the account of its mandate."""

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    contract = models.OneToOneField(
        "contracts.Contract", models.PROTECT, related_name="refund_account", verbose_name="Vertrag"
    )
    holder = models.CharField("Kontoinhaber", max_length=200)
    iban = models.CharField("IBAN", max_length=34, validators=[validators.validate_iban])
    bic = models.CharField("BIC", max_length=11, blank=True, validators=[validators.validate_bic])

    class Meta:
        verbose_name = "Erstattungskonto"
        verbose_name_plural = "Erstattungskonten"

    def __str__(self) -> str:
        return f"{self.holder}, {masked_iban(self.iban)}"
