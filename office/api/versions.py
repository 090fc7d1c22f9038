"""A record's ETag holds a short digest of each field, so a PATCH can be merged field by field."""

from collections.abc import Mapping, Sequence

from django.db.models import Model
from django.utils.crypto import salted_hmac

from core.errors import Refused

_LENGTH = 8


def etag(record: Model, names: Sequence[str]) -> str:
    return f'"{"".join(_digest(record, name, getattr(record, name)) for name in names)}"'


def own_changes(
    record: Model, values: Mapping[str, object], names: Sequence[str], if_match: str
) -> dict[str, object]:
    """Those of the values that the caller changed since reading the record with this ETag."""
    tag = if_match.strip().removeprefix("W/").strip('"')
    if tag in ("", "*"):
        return dict(values)
    if len(tag) != _LENGTH * len(names):
        raise Refused("If-Match nennt kein ETag dieses Datensatzes. Bitte lesen Sie ihn neu.")
    seen = {name: tag[n * _LENGTH : (n + 1) * _LENGTH] for n, name in enumerate(names)}
    changes = {n: value for n, value in values.items() if _digest(record, n, value) != seen[n]}
    for name, value in changes.items():
        stored = getattr(record, name)
        if stored != value and _digest(record, name, stored) != seen[name]:
            message = f"„{name}“ hat inzwischen jemand anderes geändert. Nichts wurde gespeichert."
            raise Refused(message, field=name)
    return changes


def _digest(record: Model, name: str, value: object) -> str:
    """Keyed, so that a token which may only write cannot test guesses."""
    text = f"{record._meta.label} {record.pk} {name} {'' if value is None else value}"
    return salted_hmac(__name__, text, algorithm="sha256").hexdigest()[:_LENGTH]
