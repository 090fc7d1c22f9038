"""The one kind of error that is meant for the user's eyes."""

from collections.abc import Iterator
from contextlib import contextmanager


class Refused(Exception):
    """Input or a step that the product will not accept. The message is German and names the cause.

    `field` names the form field that the message belongs to, if there is one.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field


@contextmanager
def fields_named(**names: str) -> Iterator[None]:
    """Points a refusal at the argument of the operation that was called."""
    try:
        yield
    except Refused as refusal:
        refusal.field = names.get(refusal.field or "", refusal.field)
        raise
