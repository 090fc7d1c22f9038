from django.contrib import admin
from django.http import HttpRequest

from core.admin_bases import AuditedAdmin, register_editable, register_read_only
from tariffs import models


@admin.register(models.Tariff)
class _TariffAdmin(AuditedAdmin):
    """A tariff is born with its first version, and its contracts tie it to its network."""

    search_fields = ["name", "code"]
    readonly_fields = ["network"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False


register_editable(models.Series, "code", "name")
register_editable(models.Rate)
register_read_only(models.TariffVersion, "tariff__name")
register_read_only(models.Price, "component", "version__tariff__name")
register_read_only(models.StatedValue, "component", "symbol")
register_read_only(models.SeriesValue, "series__code")
register_read_only(models.SeriesLink, "series__code")
register_read_only(models.Fetch, "series__code")
