"""Django admin for any model, safe for large tables."""

from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest
from simple_history.admin import SimpleHistoryAdmin

from core.models import Audited

_COLUMNS = 6
_UNLISTED = ("TextField", "JSONField", "BinaryField", "FileField")


class EditableAdmin(admin.ModelAdmin):
    """Lists the first few fields, and picks related records by key instead of from a list."""

    show_full_result_count = False

    def __init__(self, model: type[Model], admin_site: admin.AdminSite) -> None:
        fields = model._meta.concrete_fields
        self.raw_id_fields = [field.name for field in fields if field.is_relation]  # type: ignore[misc]
        if tuple(self.list_display) == ("__str__",):
            listed = [field for field in fields if field.get_internal_type() not in _UNLISTED]
            self.list_display = [field.name for field in listed[:_COLUMNS]]
        super().__init__(model, admin_site)


class AuditedAdmin(EditableAdmin, SimpleHistoryAdmin):
    pass


class ReadOnlyAdmin(EditableAdmin):
    """For records that are immutable, or that only an operation may change."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def register_editable(model: type[Model], *search_fields: str) -> None:
    base = AuditedAdmin if issubclass(model, Audited) else EditableAdmin
    admin.site.register(model, base, search_fields=search_fields)


def register_read_only(model: type[Model], *search_fields: str) -> None:
    admin.site.register(model, ReadOnlyAdmin, search_fields=search_fields)
