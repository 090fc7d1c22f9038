"""The one kind of error that is meant for the user's eyes."""


class Refused(Exception):
    """Input or a step that the product will not accept. The message is German and names the cause.

    `field` names the form field that the message belongs to, if there is one.
    """

    def __init__(self, message: str, *, field: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.field = field
