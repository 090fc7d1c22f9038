"""A letter's life: drafted, released, written copy by copy, or stopped."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from core import audit, documents, german, pdf
from core.errors import Refused
from core.jobs import Progress, Result, enqueue, somebody_waits, task
from core.letters import render_letter
from core.models import Actor, Document
from core.outbox.operations import supersede
from customers.delivery import send_letter
from networks.models import Supplier
from workflows.letters import placeholders, queries
from workflows.letters.audiences import Audience
from workflows.letters.models import Addressee, Letter, LetterTemplate
from workflows.letters.queries import Copy

State = Letter.State

_TEMPLATE = "workflows/letters/letter.html"
_AT_ONCE = 3
"""So many copies are written while the clerk waits."""
_MOST_STORED = 2 * 2**30
"""Bytes. Each copy holds the attachment."""
_STOPPED = "Der Versand wurde gestoppt."


@dataclass(frozen=True, slots=True)
class Text:
    subject: str
    text: str
    by_post: bool = False

    def check(self) -> None:
        placeholders.check(self.subject, field="subject")
        placeholders.check(self.text, field="text")


@transaction.atomic
def draft(audience: Audience, supplier: Supplier, text: Text, *, actor: Actor) -> Letter:
    """Stores the letter with everybody whom the audience holds now. Nothing goes out yet."""
    text.check()
    members = list(audience.members(supplier))
    if not (customers := {customer_id for customer_id, _ in members}):
        raise Refused(f"In dieser Auswahl hat {supplier} keinen Kunden, der Post erhalten kann.")
    letter = Letter.objects.create(
        supplier=supplier,
        customer_id=min(customers) if len(customers) == 1 else None,
        audience=audience.label[:250],
        subject=text.subject,
        text=text.text,
        by_post=text.by_post,
        created_by=actor,
    )
    Addressee.objects.bulk_create(
        (Addressee(letter=letter, customer_id=pk, contract_id=own) for pk, own in members),
        batch_size=2000,
    )
    return letter


@transaction.atomic
def reword(letter: Letter, text: Text) -> Letter:
    text.check()
    letter = _locked(letter, State.DRAFT)
    letter.subject, letter.text, letter.by_post = text.subject, text.text, text.by_post
    letter.save(update_fields=["subject", "text", "by_post"])
    return letter


@transaction.atomic
def attach(letter: Letter, content: bytes, filename: str, *, actor: Actor) -> Document:
    """Replaces the draft's attachment, a PDF whose pages follow each copy."""
    try:
        pdf.merge([content])
    except Refused as refusal:
        raise Refused(refusal.message, field="attachment") from refusal
    if len(content) * letter.addressees.count() > _MOST_STORED:
        raise Refused(
            "Die Anlage wird mit jedem Brief abgelegt und ist für so viele Empfänger zu groß: "
            f"höchstens {german.number(_MOST_STORED // letter.addressees.count() // 1024)} kB.",
            field="attachment",
        )
    detach(letter)
    return documents.store(
        letter,
        content=content,
        filename=filename,
        title=filename,
        kind=queries.ATTACHMENT,
        actor=actor,
    )


@transaction.atomic
def detach(letter: Letter) -> None:
    if attachment := queries.attachment_of(_locked(letter, State.DRAFT)):
        transaction.on_commit(partial(attachment.file.storage.delete, str(attachment.file.name)))
        attachment.delete()


@transaction.atomic
def discard(letter: Letter) -> None:
    detach(letter)
    letter.delete()


def save_template(supplier: Supplier, name: str, text: Text) -> LetterTemplate:
    """Refuses a name that another text has, which would otherwise be lost."""
    text.check()
    template, _ = LetterTemplate.objects.get_or_create(
        supplier=supplier, name=name, defaults={"subject": text.subject, "text": text.text}
    )
    if (template.subject, template.text) != (text.subject, text.text):
        raise Refused(
            f"Die Vorlage „{name}“ gibt es schon. Wählen Sie einen anderen Namen, oder ändern Sie "
            "sie unter „Briefvorlagen“.",
            field="save_as",
        )
    return template


@transaction.atomic
def send(letter: Letter, *, leave_out_incomplete: bool, today: date, actor: Actor) -> Letter:
    """Releases the draft. A few copies are written at once, more by a job."""
    letter = _locked(letter, State.DRAFT)
    found = queries.preview(letter, today)
    if found.incomplete and not (leave_out_incomplete and found.complete):
        way = ", oder lassen Sie diese Empfänger aus" if found.complete else ""
        raise Refused(f"{' '.join(found.gaps)} Ändern Sie den Text{way}.")
    if not found.complete:
        raise Refused("Dieser Brief hat keinen Empfänger mehr.")
    letter.addressees.exclude(pk__in=queries.addressees_of(letter).values("pk")).delete()
    letter.state, letter.sent_on = State.SENDING, today
    letter.save(update_fields=["state", "sent_on"])
    audit.record(actor, letter, f"An {german.number(found.complete)} Empfänger freigegeben")
    if found.complete + found.incomplete <= _AT_ONCE:
        write_copies(letter, today=today, progress=Progress(actor))
    else:
        resume(letter, actor=actor)
    return letter


@transaction.atomic
def resume(letter: Letter, *, actor: Actor) -> None:
    """Starts a job for the copies that are missing, unless one is at work."""
    if _locked(letter, State.SENDING).is_interrupted:
        _enqueue(letter, actor)


def _enqueue(letter: Letter, actor: Actor) -> None:
    job = enqueue(write_letters, actor=actor, letter_id=letter.pk)
    Letter.objects.filter(pk=letter.pk).update(job=job)


@transaction.atomic
def stop(letter: Letter, *, actor: Actor) -> int:
    """Writes no further copy, and withdraws those that have not gone out. Says how many."""
    letter = _locked(letter, State.SENDING, State.SENT)
    letter.state = State.STOPPED
    letter.save(update_fields=["state"])
    _waiting(letter).update(state=Addressee.State.LEFT_OUT, reason=_STOPPED)
    withdrawn = len(supersede(queries.messages_of(letter), _STOPPED))
    audit.record(actor, letter, f"Gestoppt; zurückgezogen: {german.number(withdrawn)}")
    return withdrawn


@task("workflows.write_letters", "Briefe erstellen", background=True)
def write_letters(progress: Progress, *, letter_id: int) -> Result | None:
    if (letter := Letter.objects.filter(pk=letter_id).first()) is None:
        return None
    if not write_copies(letter, today=timezone.localdate(), progress=progress, gives_way=True):
        with transaction.atomic():
            _enqueue(letter, progress.actor)
    count = queries.messages_of(letter).count()
    done = german.counted(count, "Brief liegt", "Briefe liegen")
    return Result(f"{done} im Postausgang.", letter.get_absolute_url())


def write_copies(
    letter: Letter, *, today: date, progress: Progress, gives_way: bool = False
) -> bool:
    """Writes the copies that are missing, each once. False if it gave way to somebody's job."""
    attachment = queries.attachment_of(letter)
    enclosure = documents.read(attachment) if attachment else b""
    sending = Letter.objects.filter(pk=letter.pk, state=State.SENDING)
    total = letter.addressees.count()
    progress.update(total - _waiting(letter).count(), total)
    for copy in queries.copies(letter, _waiting(letter), today):
        _write(letter, copy, enclosure, today)
        progress.update(progress.done + 1)
        if not sending.exists():
            break
        if gives_way and progress.done < total and somebody_waits():
            return False
    sending.update(state=State.SENT)
    if Letter.objects.filter(pk=letter.pk, state=State.STOPPED).exists():
        supersede(queries.messages_of(letter), _STOPPED)  # one may have been in the making
    return True


def _write(letter: Letter, copy: Copy, enclosure: bytes, today: date) -> None:
    addressee, wording = copy.addressee, copy.wording
    row = Addressee.objects.filter(pk=addressee.pk)
    if copy.empty or addressee.customer.erased_on:
        empty = german.listed(placeholder.written for placeholder in copy.empty)
        reason = f"Leer: {empty}" if empty else "Der Kunde ist gelöscht."
        row.update(state=Addressee.State.LEFT_OUT, reason=reason[:300])
        return
    send_letter(
        addressee.contract or addressee.customer,
        _TEMPLATE,
        {"wording": wording, "has_enclosure": bool(enclosure)},
        customer=addressee.customer,
        supplier=letter.supplier,
        key=addressee.key,
        subject=wording.subject,
        day=today,
        kind="own_letter",
        info=_info(letter, addressee),
        by_post=letter.by_post,
        text="" if wording.has_greeting or wording.has_closing else wording.text,
        enclosure=enclosure,
    )
    row.update(state=Addressee.State.WRITTEN, reason="")


def sample_pdf(letter: Letter, copy: Copy, today: date) -> bytes:
    """One copy as it would be printed, marked as a draft."""
    attachment = queries.attachment_of(letter)
    content = render_letter(
        _TEMPLATE,
        {"wording": copy.wording, "has_enclosure": bool(attachment)},
        letterhead=letter.supplier.letterhead(),
        recipient=copy.addressee.customer.recipient(),
        subject=copy.wording.subject,
        day=today,
        info=_info(letter, copy.addressee),
        draft=True,
    )
    return pdf.merge([content, documents.read(attachment)]) if attachment else content


def _info(letter: Letter, addressee: Addressee) -> list[tuple[str, str]]:
    contract = addressee.contract if letter.is_per_contract else None
    return [
        ("Kundennummer", addressee.customer.number),
        ("Vertrag", contract.number if contract else ""),
    ]


def _waiting(letter: Letter) -> QuerySet[Addressee]:
    return letter.addressees.filter(state=Addressee.State.WAITING).order_by("pk")


def _locked(letter: Letter, *states: Letter.State) -> Letter:
    current = Letter.objects.select_for_update().filter(pk=letter.pk).first()
    if current is None or current.state not in states:
        now = f"„{current.get_state_display()}“" if current else "verworfen"
        raise Refused(f"Das geht nicht mehr: Der Brief ist inzwischen {now}.")
    return current
