"""Django admin for any model: safe for large tables, and under the rules of the staff pages."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import flatten_fieldsets, unquote
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.db.models import Model
from django.http import HttpRequest
from django.utils import timezone
from simple_history.admin import SimpleHistoryAdmin

from core.access import user_of
from core.errors import Refused
from core.forms import TakesWhatIsTyped, show_refusal
from core.models import Audited, User
from core.posts import SEEN, doubts, stale
from core.posts.once import once

_COLUMNS = 6
_UNLISTED = ("TextField", "JSONField", "BinaryField", "FileField")


class GuardedAdmin(admin.ModelAdmin):
    """Guards its forms as `FormPage` does, and shows a refusal of `save_model` at the form."""

    def changeform_view(self, request: Any, object_id: Any = None, *args: Any, **kw: Any) -> Any:
        show = super().changeform_view

        def handle() -> Any:
            if object_id and request.POST.get(SEEN):
                self._merge(request, unquote(object_id))
            try:
                return show(request, object_id, *args, **kw)
            except Refused as refusal:
                request.refusal = refusal
                return show(request, object_id, *args, **kw)

        return once(request, handle, about=object_id and f"{self.opts.label} {object_id}")

    def _merge(self, request: Any, object_id: str) -> None:
        record = self.get_object(request, object_id)
        if record is None or not self.has_change_permission(request, record):
            return
        if connection.in_atomic_block:
            locking = self.model._base_manager.select_for_update(no_key=True)
            record.refresh_from_db(from_queryset=locking)
        fields = flatten_fieldsets(self.get_fieldsets(request, record))
        current = self.get_form(request, record, change=True, fields=fields)(instance=record)
        today = timezone.localdate()
        request.merge = stale.merge(request.POST, current, stored=current.fields, today=today)
        request.POST = request.merge.data

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        base: Any = super().get_form(request, obj, change=change, **kwargs)

        class Guarded(base, TakesWhatIsTyped):
            def full_clean(self) -> None:
                super().full_clean()
                if self.is_bound:
                    _guard(request, self, edits=obj is not None)

        return Guarded


def _guard(request: Any, form: Any, *, edits: bool) -> None:
    if merge := getattr(request, "merge", None):
        form.seen = merge.seen
        merge.show_conflicts(form)
    if refusal := getattr(request, "refusal", None):
        show_refusal(form, refusal)
    if not form.errors:
        found = doubts.about(form, form.instance, timezone.localdate(), edits=edits)
        form.question = doubts.question_for(request, form, found)
        if form.question:
            form.add_error(None, "Bitte beantworten Sie die Rückfrage.")


class EditableAdmin(GuardedAdmin):
    """Lists the first few fields, and picks related records by key instead of from a list.

    A stored record stays with what it belongs to: its relations cannot be changed.
    """

    show_full_result_count = False
    save_with: Callable[[Any, User], object] | None = None
    """The operation that the staff pages save with. It takes the record and the actor."""
    fixed: Sequence[str] = ()
    """Further fields that a stored record keeps."""
    may_add = may_delete = True

    def __init__(self, model: type[Model], admin_site: admin.AdminSite) -> None:
        fields = model._meta.concrete_fields
        self.raw_id_fields = [field.name for field in fields if field.is_relation]  # type: ignore[misc]
        if tuple(self.list_display) == ("__str__",):
            listed = [field for field in fields if field.get_internal_type() not in _UNLISTED]
            self.list_display = [field.name for field in listed[:_COLUMNS]]
        super().__init__(model, admin_site)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        fields = (*self.opts.fields, *self.opts.many_to_many)
        relations = [field.name for field in fields if field.is_relation and field.editable]
        return [*self.readonly_fields, *((*relations, *self.fixed) if obj else ())]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return self.may_add and super().has_add_permission(request)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.may_delete and super().has_delete_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        if save := type(self).save_with:
            save(obj, user_of(request))
        else:
            super().save_model(request, obj, form, change)


class AuditedAdmin(EditableAdmin, SimpleHistoryAdmin):
    """Shows earlier versions. Restoring one would pass by every rule."""

    def revert_disabled(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def history_form_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if request.method == "POST":
            raise PermissionDenied
        return super().history_form_view(request, *args, **kwargs)


class ReadOnlyAdmin(EditableAdmin):
    """For records that are immutable, or that only an operation may change."""

    may_add = may_delete = False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


def register_editable(model: type[Model], *search_fields: str, **rules: Any) -> None:
    """`rules` are attributes of `EditableAdmin`, such as `save_with`, `fixed` and `may_add`."""
    base = AuditedAdmin if issubclass(model, Audited) else EditableAdmin
    admin.site.register(model, base, search_fields=search_fields, **rules)


def register_read_only(model: type[Model], *search_fields: str) -> None:
    admin.site.register(model, ReadOnlyAdmin, search_fields=search_fields)
