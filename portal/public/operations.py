from collections.abc import Iterable, Mapping

from django.db import transaction

from core import audit, documents
from core.models import Actor
from portal.public.models import Publication
from tariffs.models import Tariff


@transaction.atomic
def publish(
    publication: Publication,
    *,
    index_sources: Mapping[str, str],
    hidden_tariffs: Iterable[Tariff],
    terms_pdf: bytes | None,
    actor: Actor,
) -> None:
    """An earlier PDF stays among the supplier's documents, as proof of what was published."""
    if terms_pdf:
        publication.terms_document = documents.store(
            publication.supplier,
            content=terms_pdf,
            filename="Versorgungsbedingungen.pdf",
            title="Allgemeine Versorgungsbedingungen",
            kind="public_terms",
            actor=actor,
        )
    publication.index_sources = {**publication.index_sources, **index_sources}
    publication.save()
    publication.hidden_tariffs.set(hidden_tariffs)
    audit.record(actor, publication.supplier, "Öffentliche Angaben geändert")
