from core.imports.models import ColumnMapping, Import
from core.models.audit import Audited, AuditEntry
from core.models.counters import Counter
from core.models.documents import Document, Note
from core.models.jobs import Job, Pulse
from core.models.users import Actor, User
from core.outbox.models import MailServer, Message, PrintBatch
from core.posts.models import SentForm
from core.security.models import Attempts

__all__ = [
    "Actor",
    "Attempts",
    "AuditEntry",
    "Audited",
    "ColumnMapping",
    "Counter",
    "Document",
    "Import",
    "Job",
    "MailServer",
    "Message",
    "Note",
    "PrintBatch",
    "Pulse",
    "SentForm",
    "User",
]
