from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group

from core.admin_bases import ReadOnlyAdmin, register_editable, register_read_only
from core.imports import admin as _imports  # noqa: F401
from core.models import AuditEntry, Counter, Document, Job, Message, Note, PrintBatch, Pulse, User
from core.posts.models import SentForm
from core.security import admin as _security  # noqa: F401

admin.site.site_header = admin.site.site_title = "heatcrm Administration"
admin.site.unregister(Group)  # rights follow from the role


@admin.register(User)
class _UserAdmin(UserAdmin):
    list_display = ["username", "first_name", "last_name", "role", "is_active"]
    list_filter = ["role", "is_active"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Rechte", {"fields": ["is_active", "role", "all_suppliers", "is_staff", "is_superuser"]}),
    ]


@admin.register(Document)
class _DocumentAdmin(ReadOnlyAdmin):
    exclude = ["file"]  # files have no public address
    list_display = ["title", "kind", "filename", "created_at"]
    search_fields = ["title", "filename"]


register_editable(Note, "text")
register_read_only(AuditEntry, "text")
register_read_only(Counter, "series")
register_read_only(Job, "title")
register_read_only(Message, "subject", "recipient")
register_read_only(PrintBatch)
register_read_only(Pulse)
register_read_only(SentForm)
