from datetime import datetime

from django.conf import settings
from django.db import models
from django.db.models import Q

from core.rights import Right
from customers.models import Customer
from networks.models import Supplier


class Access(models.Model):
    """A login sees what this customer has with this supplier.

    It names the supplier because a customer can have several, and the staff of one must not be
    able to open the records of another.
    """

    SUPPLIER_PATH = "supplier"

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, "portal_accesses", verbose_name="Benutzer"
    )
    customer = models.ForeignKey(Customer, models.CASCADE, "portal_accesses", verbose_name="Kunde")
    supplier = models.ForeignKey(Supplier, models.PROTECT, "+", verbose_name="Versorger")
    granted_at = models.DateTimeField("Freigeschaltet am")

    class Meta:
        verbose_name = "Portalzugang"
        verbose_name_plural = "Portalzugänge"
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["user", "customer", "supplier"], name="access_once")
        ]

    def __str__(self) -> str:
        return f"Zugang {self.user.username}"


class InvitationQuerySet(models.QuerySet["Invitation"]):
    def usable(self, now: datetime) -> "InvitationQuerySet":
        return self.filter(used_at=None, revoked_at=None, expires_at__gt=now)


class Invitation(models.Model):
    """One without an e-mail address went out as a letter."""

    SUPPLIER_PATH = "supplier"
    DOCUMENT_RIGHT = Right.BILLING  # whoever prints the letter; its code opens the portal

    customer = models.ForeignKey(Customer, models.CASCADE, "invitations", verbose_name="Kunde")
    supplier = models.ForeignKey(Supplier, models.PROTECT, "+", verbose_name="Versorger")
    email = models.EmailField("E-Mail", blank=True, db_index=True)
    digest = models.CharField("Prüfsumme des Codes", max_length=64, unique=True)
    created_at = models.DateTimeField("Eingeladen am")
    expires_at = models.DateTimeField("Gültig bis")
    used_at = models.DateTimeField("Eingelöst am", null=True, blank=True)
    revoked_at = models.DateTimeField("Zurückgezogen am", null=True, blank=True)

    objects = InvitationQuerySet.as_manager()

    class Meta:
        verbose_name = "Einladung ins Portal"
        verbose_name_plural = "Einladungen ins Portal"
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(used_at=None) | Q(revoked_at=None), name="invitation_ends_one_way"
            )
        ]

    def __str__(self) -> str:
        return f"Einladung an {self.email}" if self.email else "Einladung per Brief"

    @property
    def message_key(self) -> str:
        return f"portal-invitation:{self.digest[:32]}"
