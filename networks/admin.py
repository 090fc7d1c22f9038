from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from core.admin_bases import AuditedAdmin, register_editable
from networks.models import (
    BankAccount,
    Building,
    DegreeDays,
    Network,
    NetworkYear,
    Share,
    Supplier,
    SupplyPoint,
)
from networks.operations import keep_former_account


@admin.register(Supplier)
class _SupplierAdmin(AuditedAdmin):
    search_fields = ("name", "code")

    def save_model(self, request: HttpRequest, obj: Supplier, form: Any, change: bool) -> None:
        keep_former_account(obj)
        super().save_model(request, obj, form, change)


register_editable(BankAccount, "iban")
register_editable(Network, "name", "code")
register_editable(NetworkYear, "network__name")
register_editable(Share, "name")
register_editable(DegreeDays, "network__name")
register_editable(SupplyPoint, "number", "street", "city")
register_editable(Building, "name")
