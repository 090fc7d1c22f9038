from django.db import models

from billing.calculation.charges import Charge
from billing.invoices.models import Invoice
from contracts.models import Contract
from core import german
from core.fields import QuantityField
from core.models import Audited


class OneOffLine(Audited):
    """A charge or credit that waits for the contract's next bill."""

    SUPPLIER_PATH = "contract__supply_point__network__supplier"

    contract = models.ForeignKey(
        Contract, models.PROTECT, related_name="one_off_lines", verbose_name="Vertrag"
    )
    label = models.CharField("Bezeichnung", max_length=200)
    service_date = models.DateField("Leistungsdatum")
    quantity = QuantityField("Menge", places=3)
    unit = models.CharField("Einheit", max_length=20, blank=True)
    price = QuantityField("Nettopreis in €", places=6)
    vat_rate = QuantityField("Umsatzsteuer in %", places=2)
    invoice = models.ForeignKey(
        Invoice,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="one_off_lines",
        verbose_name="Berechnet mit",
    )

    class Meta:
        verbose_name = verbose_name_plural = "Einmalposten"
        ordering = ["service_date", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(quantity__gt=0, vat_rate__gte=0) & ~models.Q(price=0),
                name="one_off_has_an_amount",
                violation_error_message="Die Menge muss größer als null und der Preis darf nicht "
                "null sein. Eine Gutschrift hat einen negativen Preis.",
            )
        ]

    def __str__(self) -> str:
        return self.label

    @property
    def charge(self) -> Charge:
        return Charge(
            label=self.label,
            quantity=self.quantity,
            unit=self.unit,
            price=self.price,
            vat_rate=self.vat_rate,
            workings=(f"Leistungsdatum {german.day(self.service_date)}",),
            one_off_id=self.pk,
        )
