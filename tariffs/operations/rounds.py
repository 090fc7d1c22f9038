"""Releasing all of a tariff's prices for one day at once."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction

from core.errors import Refused
from core.models import Actor
from tariffs import providers, queries
from tariffs.engine import rounds
from tariffs.engine.rounds import Position
from tariffs.models import Price, Tariff, TariffVersion
from tariffs.operations.prices import Figures, release_published
from tariffs.operations.tariffs import lock


def positions(tariff: Tariff, day: date) -> list[Position]:
    book = queries.load_book(tariff.pk)
    agreed = {pk for hook in providers.agreed_versions if book.versions[1:] for pk in hook(day)}
    histories = rounds.histories_on(book, day, agreed)
    store = queries.SourceStore(histories)
    return [rounds.position(history, day, store.of(history)) for history in histories]


@transaction.atomic
def release_round(
    tariff: Tariff,
    day: date,
    figures: Mapping[str, Figures],
    *,
    reason: str = "",
    provisional: bool = False,
    actor: Actor,
) -> list[Price]:
    """Releases the figures, by `Position.key`: all of them or none.

    The reason and `provisional` apply only to those that are not the result of their formula.
    """
    if not figures:
        raise Refused("Es ist kein neuer Preis eingetragen.")
    lock(tariff.pk)
    still_open = {one.key: one for one in positions(tariff, day) if one.is_open}
    if figures.keys() - still_open.keys():
        raise Refused("Inzwischen wurde einer dieser Preise freigegeben oder der Tarif geändert.")
    released = []
    for key, own in figures.items():
        history = still_open[key].history
        is_typed = dict(own) != still_open[key].new
        released.append(
            release_published(
                TariffVersion.objects.get(pk=history.version.id),
                history.component.code,
                day,
                own,
                reason=reason if is_typed else "",
                provisional=provisional and is_typed,
                actor=actor,
            )
        )
    return released
