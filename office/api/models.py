from datetime import date

from django.conf import settings
from django.db import models
from django.urls import reverse

from core import german
from core.rights import Right
from networks.models import Supplier


class Scope(models.TextChoices):
    CUSTOMERS_READ = "customers:read", "Kunden lesen"
    CUSTOMERS_WRITE = "customers:write", "Kunden anlegen und ändern"
    CONTRACTS_READ = "contracts:read", "Verträge lesen"
    PRICES_READ = "prices:read", "Tarife und Preise lesen"
    READINGS_READ = "readings:read", "Zählerstände lesen"
    READINGS_WRITE = "readings:write", "Zählerstände melden"
    INVOICES_READ = "invoices:read", "Rechnungen lesen"

    @property
    def right(self) -> Right:
        """What a member of staff needs to do the same in the browser."""
        writing = {Scope.CUSTOMERS_WRITE: Right.CUSTOMERS, Scope.READINGS_WRITE: Right.METERS}
        return writing.get(self, Right.VIEW)


class ApiToken(models.Model):
    """Acts in the name of whoever made it, and never reaches further than they do."""

    SUPPLIER_PATH = "suppliers"

    name = models.CharField("Name", max_length=100, help_text="Welches Programm ihn benutzt.")
    hint = models.CharField("Beginnt mit", max_length=12)
    scopes = models.JSONField("Berechtigungen", default=list)
    suppliers = models.ManyToManyField(Supplier, related_name="+", verbose_name="Versorger")
    expires_on = models.DateField("Gültig bis", null=True, blank=True)
    last_used_on = models.DateField("Zuletzt benutzt am", null=True, blank=True)
    revoked_at = models.DateTimeField("Gesperrt am", null=True, blank=True)
    created_at = models.DateTimeField("Angelegt am", auto_now_add=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name="Angelegt von"
    )
    digest = models.CharField("Prüfsumme", max_length=64, unique=True)

    class Meta:
        verbose_name = verbose_name_plural = "API-Schlüssel"
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"API-Schlüssel „{self.name}“"

    def get_absolute_url(self) -> str:
        return reverse("office:api-token", args=[self.pk])

    @property
    def scopes_shown(self) -> str:
        return german.listed(str(scope.label) for scope in Scope if scope in self.scopes)

    def obstacle(self, today: date) -> str:
        """Why it does not work, or nothing."""
        if self.revoked_at:
            return "gesperrt"
        if self.expires_on and self.expires_on < today:
            return "abgelaufen"
        return "" if self.created_by.is_active else "Benutzer gesperrt"
