from django.db import models
from django.db.models import Q
from django.urls import reverse

from customers.models import Customer
from networks.models import Supplier


class Erasure(models.Model):
    """Ties the retained records to a person while they are kept, and then proves the erasure."""

    SUPPLIER_PATH = "suppliers"

    customer = models.OneToOneField(
        Customer, models.PROTECT, null=True, related_name="erasure", verbose_name="Kunde"
    )
    number = models.CharField("Kundennummer", max_length=40)
    name = models.CharField("Name", max_length=200, blank=True)
    address = models.CharField("Anschrift", max_length=260, blank=True)
    suppliers = models.ManyToManyField(Supplier, related_name="+", verbose_name="Versorger")
    erased_on = models.DateField("Gelöscht am")
    keep_until = models.DateField("Aufbewahrung bis", null=True, db_index=True)
    completed_on = models.DateField("Vollständig gelöscht am", null=True)
    invoice_numbers = models.JSONField("Gelöschte Rechnungen", default=list)
    """They explain the gaps in the suppliers' invoice numbers."""

    class Meta:
        verbose_name = "Löschung"
        verbose_name_plural = "Löschungen"
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(completed_on=None, customer__isnull=False)
                | Q(completed_on__isnull=False, customer=None, name="", address=""),
                name="completed_erasure_names_nobody",
            )
        ]

    def __str__(self) -> str:
        return f"Löschung des Kunden {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("workflows:erasure", args=[self.pk])
