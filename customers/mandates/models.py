from datetime import date

from django.db import models
from django.db.models import Q
from django.db.models.functions import Upper
from django.urls import reverse

from core import validators
from core.models import Audited
from customers.mandates import rules
from customers.mandates.identifiers import masked_iban


class Mandate(Audited):
    """A SEPA core mandate for recurring debits."""

    SUPPLIER_PATH = "supplier"

    class State(models.TextChoices):
        ACTIVE = "active", "Gültig"
        SUSPENDED = "suspended", "Einzug angehalten"
        REVOKED = "revoked", "Beendet"

    reference = models.CharField("Mandatsreferenz", max_length=35)
    customer = models.ForeignKey(
        "customers.Customer", models.PROTECT, "mandates", verbose_name="Kunde"
    )
    supplier = models.ForeignKey(
        "networks.Supplier", models.PROTECT, "mandates", verbose_name="Versorger"
    )
    holder = models.CharField("Kontoinhaber", max_length=200)
    iban = models.CharField(
        "IBAN", max_length=34, db_index=True, validators=[validators.validate_iban]
    )
    bic = models.CharField("BIC", max_length=11, blank=True, validators=[validators.validate_bic])
    signed_on = models.DateField("Erteilt am")
    notice_days = models.PositiveSmallIntegerField(
        "Vorabankündigung in Tagen",
        default=rules.STANDARD_NOTICE_DAYS,
        help_text="14 Tage, wenn keine kürzere Frist vereinbart ist.",
    )
    covers_all = models.BooleanField("Gilt für alle Verträge", default=True)
    state = models.CharField("Status", max_length=10, choices=State, default=State.ACTIVE)
    state_reason = models.CharField("Grund", max_length=200, blank=True)
    revoked_on = models.DateField("Beendet am", null=True, blank=True)
    last_used_on = models.DateField("Zuletzt genutzt am", null=True, blank=True)
    account_changed = models.BooleanField("Konto seit dem letzten Einzug geändert", default=False)

    class Meta:
        verbose_name = "Lastschriftmandat"
        verbose_name_plural = "Lastschriftmandate"
        ordering = ["-pk"]
        indexes = [
            models.Index(
                fields=["supplier"], condition=Q(state="suspended"), name="mandate_suspended"
            )
        ]
        constraints = [
            # Banks compare references without regard to case.
            models.UniqueConstraint(Upper("reference"), "supplier", name="mandate_reference_once"),
            models.UniqueConstraint(
                fields=["customer", "supplier"],
                condition=Q(covers_all=True) & ~Q(state="revoked"),
                name="mandate_one_for_all_contracts",
            ),
            models.CheckConstraint(
                condition=Q(notice_days__range=(1, rules.STANDARD_NOTICE_DAYS)),
                name="mandate_notice_days",
            ),
            models.CheckConstraint(
                condition=Q(state="revoked", revoked_on__isnull=False)
                | (~Q(state="revoked") & Q(revoked_on__isnull=True)),
                name="mandate_revoked_on_a_day",
            ),
        ]

    def __str__(self) -> str:
        return f"Mandat {self.reference}"

    def get_absolute_url(self) -> str:
        return reverse("customers:mandate", args=[self.pk])

    @property
    def masked_iban(self) -> str:
        return masked_iban(self.iban)

    @property
    def last_valid_day(self) -> date:
        return rules.last_valid_day(self.signed_on, self.last_used_on)

    def obstacle(self, day: date) -> str:
        """Why nothing may be collected on that day; empty if it may."""
        if self.state == self.State.REVOKED:
            return "Das Mandat ist beendet"
        if self.state == self.State.SUSPENDED:
            return f"Der Einzug ist angehalten: {self.state_reason}"
        if day > self.last_valid_day:
            return "Das Mandat ist verfallen, weil es 36 Monate nicht genutzt wurde"
        if day < self.signed_on:
            return "Das Mandat war an diesem Tag noch nicht erteilt"
        return ""


class MandateCoverage(models.Model):
    """A contract that a mandate names. It goes before a mandate for all contracts.

    The row outlives a revocation, so that the contract does not fall back to another account.
    """

    SUPPLIER_PATH = "mandate__supplier"

    mandate = models.ForeignKey(Mandate, models.CASCADE, "coverage", verbose_name="Mandat")
    contract_number = models.CharField("Vertragsnummer", max_length=40, unique=True)

    class Meta:
        verbose_name = "Vertrag eines Mandats"
        verbose_name_plural = "Verträge der Mandate"

    def __str__(self) -> str:
        return self.contract_number
