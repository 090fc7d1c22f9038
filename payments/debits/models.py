from django.db import models
from django.db.models import Q
from django.urls import reverse

from core import german
from core.fields import MoneyField
from payments.batches.models import Batch, Item
from payments.formats.reasons import Reason, reason_for


class DebitBatch(Batch):
    creditor_id = models.CharField("Gläubiger-ID", max_length=35, blank=True, default="")

    class Meta(Batch.Meta):
        verbose_name = "Lastschriftlauf"
        verbose_name_plural = "Lastschriftläufe"

    def get_absolute_url(self) -> str:
        return reverse("payments:debit-batch", args=[self.pk])


class DebitItem(Item):
    batch = models.ForeignKey(DebitBatch, models.PROTECT, "items", verbose_name="Lauf")
    claim = models.ForeignKey("billing.Entry", models.PROTECT, "debits", verbose_name="Forderung")
    mandate = models.ForeignKey(
        "customers.Mandate", models.PROTECT, "debits", verbose_name="Mandat"
    )
    reports_change = models.BooleanField("Meldet einen Kontowechsel", default=False)
    payment = models.ForeignKey(
        "billing.Entry", models.PROTECT, "+", null=True, blank=True, verbose_name="Zahlung"
    )
    bank_fee = MoneyField("Bankentgelt", null=True, blank=True)
    pay_by = models.DateField("Überweisung erbeten bis", null=True, blank=True)
    retry = models.BooleanField("Zum erneuten Einzug freigegeben", default=False)

    class Meta(Item.Meta):
        verbose_name = "Lastschrift"
        verbose_name_plural = "Lastschriften"
        indexes = [
            models.Index(fields=["claim"], condition=Q(state="returned"), name="debit_returned")
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["claim"], condition=Q(state="open"), name="claim_in_one_open_batch"
            ),
            models.CheckConstraint(condition=Q(amount__gt=0), name="debit_has_amount"),
            models.CheckConstraint(
                condition=Q(state__in=["open", "cancelled"], payment__isnull=True)
                | Q(state="settled", payment__isnull=False, returned_on__isnull=True)
                | Q(state="returned", payment__isnull=False, returned_on__isnull=False),
                name="debit_state_fits_bookings",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("payments:debit", args=[self.pk])

    @property
    def reason(self) -> Reason | None:
        return reason_for(self.return_code) if self.state == self.State.RETURNED else None


class DebitNotice(models.Model):
    """The pre-notification of a claim that no bill or instalment plan announced as a debit."""

    SUPPLIER_PATH = "mandate__supplier"

    claim = models.ForeignKey("billing.Entry", models.PROTECT, "+", verbose_name="Forderung")
    contract = models.ForeignKey("contracts.Contract", models.PROTECT, "+", verbose_name="Vertrag")
    mandate = models.ForeignKey("customers.Mandate", models.PROTECT, "+", verbose_name="Mandat")
    announced_on = models.DateField("Angekündigt am")

    class Meta:
        verbose_name = "Vorabankündigung"
        verbose_name_plural = "Vorabankündigungen"

    def __str__(self) -> str:
        return f"Vorabankündigung vom {german.day(self.announced_on)}"
