from django.db.models import QuerySet

from core.models import AuditEntry
from core.pages import Column, ListPage, Table
from core.rights import Right


def _subject_url(record: AuditEntry) -> str | None:
    url = getattr(record.subject, "get_absolute_url", None)
    return url() if url else None


class _AuditTable(Table):
    at = Column()
    actor = Column(default="System")
    subject = Column("Betrifft", linkify=_subject_url, orderable=False)
    text = Column(orderable=False)


class AuditList(ListPage):
    right = Right.INSTALLATION
    title = "Protokoll"
    intro = "Wer wann was getan hat. Geänderte Felder zeigt der Verlauf des jeweiligen Datensatzes."
    table_class = _AuditTable
    search_fields = ["text", "actor__username", "actor__last_name"]

    def get_queryset(self) -> QuerySet[AuditEntry]:
        return AuditEntry.objects.select_related("actor").prefetch_related("subject")
