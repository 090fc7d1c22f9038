"""Saving, handing in and sending back the three forms."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial

from django.db import transaction

from commissioning.engine.lead_times import earliest
from commissioning.engine.questions import Answers, questions_of
from commissioning.engine.sheets import INSTALLERS_SIGNATURE, SHEETS, problems
from commissioning.engine.steps import OWN, Step
from commissioning.models import AccessLink, Case, Sheet
from commissioning.operations import mail, progress
from commissioning.operations.links import DRAFT_LIFE, LONGEST_LIFE
from commissioning.operations.progress import Author
from commissioning.queries.links import valid_links
from commissioning.queries.standing import Standing, documents_for
from contracts.operations.guards import require_past
from core import audit, documents, german, numbering
from core.errors import Refused
from core.models import Actor, Document

INSTALLER_SIGNS = (
    "Diesen Antrag unterschreibt Ihr Fachbetrieb. Er kann ihn über einen eigenen Link einreichen, "
    "den er von uns erhält. Oder speichern Sie den Entwurf, drucken Sie ihn aus und laden Sie ihn "
    "mit der Unterschrift des Fachbetriebs hier hoch."
)


class Incomplete(Refused):
    pass


@dataclass(frozen=True, slots=True)
class Upload:
    label: str
    filename: str
    content: bytes


@dataclass(frozen=True, slots=True)
class Paper:
    """What only staff can say about a form."""

    received_on: date
    documents_seen: bool = False
    waiver: str = ""


@transaction.atomic
def save_draft(
    case: Case,
    step: str,
    typed: Mapping[str, str],
    uploads: list[Upload],
    *,
    author: Author,
    today: date,
) -> None:
    standing = progress.begin(case, step)
    sheet = standing.sheets.get(step) or Sheet(case=case, step=step)
    sheet.answers = dict(typed)
    sheet.save()
    for upload in uploads:
        _attach(standing, upload, author, today)


def _attach(standing: Standing, upload: Upload, author: Author, today: date) -> None:
    case = standing.case
    earlier = case.attachments.filter(label=upload.label).select_related("document").first()
    document = documents.store(
        case,
        content=upload.content,
        filename=upload.filename,
        title=upload.label,
        kind="connection_upload",
        actor=author.actor,
    )
    case.attachments.update_or_create(label=upload.label, defaults={"document": document})
    # A file stays once a form was handed in with it. Any other is just replaced.
    handed_in = case.milestones.filter(key__in=list(SHEETS))
    if earlier and not handed_in.filter(recorded_at__gte=earlier.document.created_at).exists():
        _delete(earlier.document)
    if Standing(case).can_do(f"{OWN}{upload.label}"):
        progress.complete(case, f"{OWN}{upload.label}", today, author, "Unterlage hochgeladen.")


def _delete(document: Document) -> None:
    transaction.on_commit(partial(document.file.storage.delete, str(document.file.name)))
    document.delete()


@transaction.atomic
def submit(
    case: Case,
    step: str,
    answers: Answers,
    *,
    author: Author,
    today: date,
    paper: Paper | None = None,
) -> Sheet:
    standing, paper = progress.begin(case, step), paper or Paper(today)
    require_past(paper.received_on, today, field="received_on")
    _require_complete(standing, step, answers, paper, today)
    needs_signature = step == Step.APPLICATION and author.is_applicant
    if needs_signature and not case.attachments.filter(label=INSTALLERS_SIGNATURE).exists():
        raise Incomplete(INSTALLER_SIGNS)
    notes = ["Die Unterlagen liegen auf Papier vor."] if paper.documents_seen else []
    if paper.waiver:
        notes.append(f"Auf die Vorlaufzeit wurde verzichtet: {paper.waiver}")
    take = {Step.REQUEST: _take_request, Step.DESIGN: _take_design}.get(
        Step(step), _take_application
    )
    text = take(standing, answers, paper)
    sheet = standing.sheets.get(step) or Sheet(case=case, step=step)
    sheet.answers, sheet.state = dict(answers.texts), Sheet.State.SUBMITTED
    sheet.received_on, sheet.by = paper.received_on, str(author)
    sheet.save()
    progress.complete(case, step, paper.received_on, author, " ".join(notes))
    subject = f"Eingegangen: {SHEETS[step].title}"
    mail.tell(case, subject, text, today=today, installer=step != Step.REQUEST)
    return sheet


def _require_complete(
    standing: Standing, step: str, answers: Answers, paper: Paper, today: date
) -> None:
    labels = {one.name: one.label for one in questions_of(SHEETS[step].groups)}
    for name, message in problems(SHEETS[step], answers, today).items():
        raise Incomplete(f"{labels[name]}: {message}", field=name)
    case = standing.case
    wanted = documents_for(
        standing.rules, step, answers["kind"] or case.kind, is_owner=answers["is_owner"] != "no"
    )
    there = set(case.attachments.values_list("label", flat=True))
    missing = [label for label, required in wanted.items() if required and label not in there]
    if missing and not paper.documents_seen:
        raise Incomplete(f"Diese Unterlagen fehlen: {german.listed(missing)}.")


def _take_request(standing: Standing, answers: Answers, paper: Paper) -> str:
    case, start = standing.case, answers.day("building_start")
    # A request that was sent back keeps its place in the queue.
    first = case.sheets.filter(step=Step.REQUEST).exclude(received_on=None).first()
    received = first.received_on if first and first.received_on else paper.received_on
    wait = ("Eingang des Antrags", received, standing.rules.lead("request_lead"))
    if start and not paper.waiver:
        earliest(received, [wait], case.network.federal_state).require(
            start, field="building_start"
        )
    case.kind, case.applicant, case.email = answers["kind"], answers["applicant"], answers["email"]
    case.address = f"{answers['street']}, {answers['postcode']} {answers['city']}"
    case.number = case.number or numbering.free_number(Case, "AN")
    case.state = Case.State.OPEN
    case.links.filter(role=AccessLink.Role.APPLICANT, name="").update(
        name=case.applicant, valid_until=paper.received_on + LONGEST_LIFE
    )
    return "Ihr Antrag ist bei uns eingegangen. Wir prüfen ihn und melden uns."


def _take_design(standing: Standing, answers: Answers, paper: Paper) -> str:
    standing.case.wanted_on = answers.day("wanted_on")
    return (
        "die Auslegungsdaten sind eingegangen. Wir prüfen sie nach unseren Technischen "
        "Anschlussbedingungen."
    )


def _take_application(standing: Standing, answers: Answers, paper: Paper) -> str:
    case, wanted = standing.case, answers.day("wanted_on")
    assert wanted
    if not paper.waiver:
        standing.earliest(paper.received_on).require(wanted, field="wanted_on")
    earliest(paper.received_on, [], "").require(wanted, field="wanted_on")
    case.wanted_on, case.lead_waiver = wanted, paper.waiver
    return (
        f"der Inbetriebnahme-Antrag mit dem Wunschtermin {german.day(wanted)} ist eingegangen. "
        "Den Termin bestätigen wir gesondert."
    )


def reopen(standing: Standing, step: str, objection: str, *, forget: tuple[str, ...] = ()) -> None:
    """The form stays as it was handed in, and a copy becomes the new draft."""
    sheet = standing.sheets[step]
    sheet.state = Sheet.State.SUPERSEDED
    sheet.save()
    kept = {name: text for name, text in sheet.answers.items() if name not in forget}
    standing.case.sheets.create(step=step, answers=kept, objection=objection)
    if step == Step.APPLICATION:
        standing.case.attachments.filter(label=INSTALLERS_SIGNATURE).delete()
    progress.undo(standing.case, step)


@transaction.atomic
def send_back(case: Case, step: str, *, objection: str, today: date, actor: Actor) -> None:
    """Possible until the step that examines the form is done."""
    examined_in = {Step.REQUEST: Step.REVIEW, Step.DESIGN: Step.CHECK}
    standing = progress.begin(case, examined_in.get(Step(step), Step.APPOINTMENT))
    if step not in standing.sheets:
        raise progress.OutOfTurn("Dieses Formular gibt es in diesem Vorgang nicht.")
    reopen(standing, step, objection)
    title = SHEETS[step].title
    audit.record(actor, case, f"{title} zurückgegeben: {objection}")
    text = f"bitte ergänzen Sie das Formular „{title}“ und reichen Sie es neu ein:\n\n{objection}"
    mail.tell(case, f"Bitte ergänzen: {title}", text, today=today, installer=step != Step.REQUEST)


@transaction.atomic
def delete_draft(case: Case) -> None:
    progress.lock(case)
    if case.state != Case.State.DRAFT:
        raise progress.OutOfTurn("Der Antrag wurde inzwischen eingereicht.")
    for document in documents.documents_of(case):
        _delete(document)
    documents.notes_of(case).delete()
    case.delete()


def delete_abandoned_drafts(now: datetime) -> int:
    """Personal data that nobody handed in and nobody can reach any more."""
    drafts = Case.objects.filter(state=Case.State.DRAFT, created_at__lt=now - DRAFT_LIFE)
    abandoned = list(drafts.exclude(links__in=valid_links(now.date())))
    for case in abandoned:
        delete_draft(case)
    return len(abandoned)
