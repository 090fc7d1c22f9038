from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from core import german, registry
from core.access import visible
from core.models import Message, PrintBatch, User
from core.outbox import printing, server, tasks  # noqa: F401
from core.registry import Section, Urgency, WorkItem

registry.nav(Section.DATA, "Postausgang", "core:outbox", 40)


@registry.worklist
def _mail(user: User, today: date) -> Iterator[WorkItem]:
    outbox, messages = reverse("core:outbox"), Message.objects
    if failed := visible(messages.filter(state=Message.State.FAILED), user).count():
        yield WorkItem(
            f"{german.counted(failed, 'Nachricht ist', 'Nachrichten sind')} nicht zustellbar",
            f"{outbox}?state=failed",
            Urgency.BLOCKED,
            detail="Berichtigen Sie die Adresse, senden Sie per Post oder alle erneut.",
        )
    waiting = messages.filter(state=Message.State.WAITING, channel=Message.Channel.EMAIL)
    has_server = server.in_use() is not None
    waiting = visible(waiting.exclude(error="") if has_server else waiting, user)
    if count := waiting.count():
        cause = waiting.order_by("-next_attempt_at").values_list("error", flat=True).first()
        yield WorkItem(
            f"{german.counted(count, 'E-Mail wartet', 'E-Mails warten')} auf den Versand",
            f"{outbox}?state=waiting&channel=email",
            Urgency.DUE if has_server else Urgency.NOTICE,
            detail=f"{cause} Der Versand pausiert und geht von selbst weiter."
            if has_server
            else "Es ist kein Mailserver eingerichtet.",
        )


@registry.worklist
def _letters(user: User, today: date) -> Iterator[WorkItem]:
    if count := visible(printing.waiting_letters(), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Brief wartet', 'Briefe warten')} auf den Druck",
            f"{reverse('core:outbox')}?state=waiting&channel=print",
        )
    for batch in visible(PrintBatch.objects.filter(document=None, job__state="failed"), user)[:5]:
        yield WorkItem(f"{batch} wurde nicht fertig", batch.get_absolute_url(), Urgency.BLOCKED)
