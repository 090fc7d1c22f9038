"""Files and notes on any record. Files go through Django's storage API."""

import hashlib
import mimetypes
import uuid
from io import BytesIO
from pathlib import PurePath
from typing import Any

from django.contrib.contenttypes.models import ContentType
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db.models import Model, QuerySet
from django.http import FileResponse

from core.errors import Refused
from core.models import Actor, Document, Note

# Anything else is offered as a download, so that no upload runs in this site's origin.
_SHOWN_IN_BROWSER = frozenset({"application/pdf", "image/jpeg", "image/png"})


class DocumentDamaged(Refused):
    def __init__(self, document: Document) -> None:
        super().__init__(
            f"Die Datei zum Dokument „{document.title}“ fehlt in der Ablage oder wurde verändert. "
            "Bitte stellen Sie sie aus der Datensicherung wieder her."
        )


def store(
    owner: Model,
    *,
    content: bytes,
    filename: str,
    title: str,
    kind: str,
    for_customer: bool = False,
    actor: Actor = None,
) -> Document:
    """The file is whole before its row exists, so no row ever points at half a file."""
    name = uuid.uuid4().hex
    path = f"{name[:2]}/{name}"
    try:
        path = default_storage.save(path, ContentFile(content))
    except OSError as error:
        if default_storage.exists(path):
            default_storage.delete(path)
        raise Refused(
            "Die Datei lässt sich nicht speichern: Die Dokumentenablage ist voll oder nicht "
            "beschreibbar."
        ) from error
    return Document.objects.create(
        owner=owner,
        kind=kind,
        title=title[:250],
        filename=safe_filename(filename),
        content_type=mimetypes.guess_type(filename)[0] or "application/octet-stream",
        file=path,
        size=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
        for_customer=for_customer,
        created_by=actor,
    )


def read(document: Document) -> bytes:
    try:
        with default_storage.open(str(document.file.name)) as file:
            content: bytes = file.read()
    except OSError as error:
        raise DocumentDamaged(document) from error
    if hashlib.sha256(content).hexdigest() != document.sha256:
        raise DocumentDamaged(document)
    return content


def safe_filename(name: str) -> str:
    path = PurePath("".join(c if c.isalnum() or c in "._- " else "_" for c in name))
    return f"{path.stem[:200]}{path.suffix[:20]}"


def file_response(content: bytes, filename: str) -> FileResponse:
    filename = safe_filename(filename)
    inline = mimetypes.guess_type(filename)[0] in _SHOWN_IN_BROWSER
    response = FileResponse(BytesIO(content), filename=filename, as_attachment=not inline)
    response["Cache-Control"] = "private, no-store"
    return response


def response(document: Document) -> FileResponse:
    """The caller has checked who asks."""
    return file_response(read(document), document.filename)


def documents_of(owner: Model) -> QuerySet[Document]:
    return Document.objects.filter(**_owned_by(owner))


def notes_of(owner: Model) -> QuerySet[Note]:
    return Note.objects.filter(**_owned_by(owner)).select_related("created_by")


def _owned_by(owner: Model) -> dict[str, Any]:
    return {"owner_type": ContentType.objects.get_for_model(owner), "owner_id": owner.pk}
