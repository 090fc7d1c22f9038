from django.db import transaction

from core import audit, registry
from core.models import Actor


@transaction.atomic
def load_examples(*, actor: Actor) -> None:
    """Adds what is missing, and leaves alone what staff have changed."""
    for load in registry.examples:
        load()
    audit.record(actor, None, "Beispieltarife geladen")
