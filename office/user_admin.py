"""Users in Django admin, under the rules of the page for users."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserChangeForm
from django.http import HttpRequest

from core.access import user_of
from core.admin_bases import GuardedAdmin
from core.errors import Refused
from core.models import User
from core.rights import Role
from office.staff import save_staff_member


class _ChangeForm(UserChangeForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.is_superuser:
            self.initial.update(role=Role.ADMIN, all_suppliers=True)


class _PasswordForm(AdminPasswordChangeForm):
    def clean(self) -> Any:
        if self.user.is_superuser and self.cleaned_data.get("usable_password") == "false":
            self.add_error("usable_password", "Ohne Passwort käme ein Admin nicht mehr herein.")
        return super().clean()


@admin.register(User)
class _UserAdmin(GuardedAdmin, UserAdmin):
    form, change_password_form = _ChangeForm, _PasswordForm
    list_display = ["username", "first_name", "last_name", "role", "is_active"]
    list_filter = ["role", "is_active"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Rechte", {"fields": ["is_active", "role", "all_suppliers", "is_staff", "is_superuser"]}),
    ]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        """Both flags follow from the role, and a customer's login never becomes staff."""
        is_customer = obj and obj.role == Role.CUSTOMER
        return ["is_staff", "is_superuser", *(("role", "all_suppliers") if is_customer else ())]

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """A user is locked instead, so that histories keep their authors."""
        return False

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        if obj.role != Role.CUSTOMER:
            suppliers = list(obj.suppliers.all()) if change else []
            save_staff_member(obj, suppliers=suppliers, actor=user_of(request))
        elif "role" in form.changed_data:
            raise Refused("Portalzugänge entstehen nur durch eine Einladung.", field="role")
        else:
            obj.save()
