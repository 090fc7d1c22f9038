from django.contrib import admin
from django.contrib.auth import admin as _groups  # noqa: F401
from django.contrib.auth.models import Group

from core.admin_bases import ReadOnlyAdmin, register_editable, register_read_only
from core.imports import admin as _imports  # noqa: F401
from core.models import (
    AuditEntry,
    Counter,
    Document,
    Job,
    Message,
    Note,
    PrintBatch,
    Pulse,
    SentForm,
)
from core.security import admin as _security  # noqa: F401

admin.site.site_header = admin.site.site_title = "heatcrm Administration"
admin.site.unregister(Group)  # rights follow from the role


@admin.register(Document)
class _DocumentAdmin(ReadOnlyAdmin):
    exclude = ["file"]  # files have no public address
    list_display = ["title", "kind", "filename", "created_at"]
    search_fields = ["title", "filename"]


register_editable(Note, "text", fixed=["owner_id"], may_add=False)
register_read_only(AuditEntry, "text")
register_read_only(Counter, "series")
register_read_only(Job, "title")
register_read_only(Message, "subject", "recipient")
register_read_only(PrintBatch)
register_read_only(Pulse)
register_read_only(SentForm)
