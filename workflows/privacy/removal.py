"""Deletes rows that the database otherwise guards, with all that hangs on them."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

from django.contrib.admin.models import LogEntry
from django.contrib.contenttypes.models import ContentType
from django.core.files.storage import default_storage
from django.db import models, transaction
from django.db.models import Model
from django.db.models.deletion import get_candidate_relations_to_delete

from core import immutable
from core.errors import Refused
from core.models import AuditEntry, Document, Message, Note
from workflows.privacy import queries
from workflows.privacy.queries import Keys


class StillNeeded(Refused):
    def __init__(self, model: type[Model]) -> None:
        super().__init__(
            f"Es wurde nichts gelöscht: Unter „{model._meta.verbose_name_plural}“ verweist noch "
            "ein Eintrag, der nicht zu diesem Kunden gehört, auf seine Daten."
        )


def remove(chosen: Keys) -> None:
    """In the caller's transaction. It sends no signal, so no history table keeps a last copy."""
    keys: dict[type[Model], set[int]] = defaultdict(set, {m: set(k) for m, k in chosen.items()})
    keys[Document].update(queries.documents_on(keys).values_list("pk", flat=True))
    letters = Message.objects.filter(document__in=keys[Document])
    keys[Message].update(letters.values_list("pk", flat=True))
    keys[Note].update(queries.notes_on(keys).values_list("pk", flat=True))
    keys[AuditEntry].update(queries.audit_on(keys).values_list("pk", flat=True))
    forget_admin_log(keys)
    for name in Document.objects.filter(pk__in=keys[Document]).values_list("file", flat=True):
        transaction.on_commit(partial(default_storage.delete, name), robust=True)

    doomed = {model: pks for model, pks in keys.items() if pks}
    references = [
        (relation, rows)
        for model, pks in doomed.items()
        for relation in _pointing_at(model)
        if relation.on_delete is not models.DO_NOTHING
        and (
            rows := relation.related_model._base_manager.filter(
                **{f"{relation.field.name}__in": pks}
            ).exclude(pk__in=doomed.get(relation.related_model, ()))
        ).exists()
    ]
    with immutable.lifted([*doomed, *(rows.model for _, rows in references)]):
        for relation, rows in references:
            if relation.on_delete is models.CASCADE:
                rows.delete()
            elif relation.field.null:
                rows.update(**{relation.field.name: None})
            else:
                raise StillNeeded(rows.model)
        # Foreign keys are checked at the commit, so the order does not matter.
        for model, pks in doomed.items():
            rows = model._base_manager.filter(pk__in=pks)
            rows._raw_delete(rows.db)


def _pointing_at(model: type[Model]) -> Iterable[Any]:
    """Every foreign key to the model, those without a reverse accessor included."""
    return get_candidate_relations_to_delete(model._meta)


def forget_admin_log(keys: Keys) -> None:
    """Django admin keeps the title of every record that it changed."""
    for model, pks in keys.items():
        if pks:
            kind = ContentType.objects.get_for_model(model)
            LogEntry.objects.filter(content_type=kind, object_id__in=map(str, pks)).delete()
