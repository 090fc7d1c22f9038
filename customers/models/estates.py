from dataclasses import replace

from django.db import models
from django.db.models import Q
from django.urls import reverse

from core import german
from core.fields import MoneyField
from core.parties import COUNTRIES, Recipient


class Estate(models.Model):
    """A customer's insolvency or death, and who acts for them since."""

    SUPPLIER_PATH = "customer__suppliers"

    class Kind(models.TextChoices):
        INSOLVENCY = "insolvency", "Insolvenz"
        DEATH = "death", "Todesfall"

    class Role(models.TextChoices):
        HEIRS = "heirs", "Erbe oder Erbengemeinschaft"
        EXECUTOR = "executor", "Testamentsvollstreckung"
        CURATOR = "curator", "Nachlasspflegschaft"
        ADMINISTRATOR = "administrator", "Insolvenzverwaltung"

    customer = models.ForeignKey(
        "customers.Customer", models.PROTECT, "estates", verbose_name="Kunde"
    )
    kind = models.CharField("Art", max_length=10, choices=Kind)
    day = models.DateField("Eröffnet oder verstorben am", null=True, blank=True)
    recorded_on = models.DateField("Erfasst am")
    reference = models.CharField("Aktenzeichen oder Quelle", max_length=200, blank=True)

    role = models.CharField("Handelt als", max_length=13, choices=Role, blank=True)
    name = models.CharField("Name", max_length=200, blank=True)
    street = models.CharField("Straße und Hausnummer", max_length=140, blank=True)
    postcode = models.CharField("PLZ", max_length=10, blank=True)
    city = models.CharField("Ort", max_length=100, blank=True)
    country = models.CharField("Land", max_length=2, choices=COUNTRIES, default="DE")
    email = models.EmailField("E-Mail", blank=True)
    named_on = models.DateField("Empfänger bekannt seit", null=True, blank=True)

    filed_on = models.DateField("Forderung angemeldet am", null=True, blank=True)
    filed_amount = MoneyField("Angemeldeter Betrag", null=True, blank=True)
    ended_on = models.DateField("Verfahren beendet am", null=True, blank=True)

    class Meta:
        verbose_name = "Insolvenz oder Todesfall"
        verbose_name_plural = "Insolvenzen und Todesfälle"
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["customer", "kind"], condition=Q(ended_on=None), name="one_open_estate"
            ),
            models.CheckConstraint(
                condition=Q(kind="death") | Q(day__isnull=False) & ~Q(name=""),
                name="insolvency_has_day_and_administrator",
            ),
        ]

    def __str__(self) -> str:
        if self.day:
            return f"{self.get_kind_display()} vom {german.day(self.day)}"
        return f"{self.get_kind_display()}, bekannt seit dem {german.day(self.recorded_on)}"

    def get_absolute_url(self) -> str:
        return reverse("workflows:estate", args=[self.pk])

    @property
    def is_death(self) -> bool:
        return self.kind == self.Kind.DEATH

    def recipient(self, customer: Recipient) -> Recipient:
        """Who is written to in the customer's place."""
        if not self.name:
            estate = f"{customer.name}, Nachlass"
            return replace(customer, name=estate, addition="An die Erben", email="", greeting="")
        return replace(
            customer,
            name=self.name,
            addition=f"{_ACTS_FOR[self.role]} {customer.name}",
            street=self.street,
            postcode=self.postcode,
            city=self.city,
            country=self.country,
            email=self.email,
            greeting="",
        )


_ACTS_FOR: dict[str, str] = {
    Estate.Role.HEIRS: "für die Erben von",
    Estate.Role.EXECUTOR: "Testamentsvollstreckung für",
    Estate.Role.CURATOR: "Nachlasspflegschaft für",
    Estate.Role.ADMINISTRATOR: "Insolvenzverwaltung für",
}
