"""Released migrations import this module, so its names must stay."""

from collections.abc import Sequence
from typing import Any

from django.db.migrations import CreateModel
from django.db.migrations.operations.base import Operation


class CreateModels(Operation):
    """Many CreateModel operations as one, in the order of their dependencies.

    Django builds all related model classes anew after each operation, so the time for an empty
    database grows with the square of the models. This builds them once.
    """

    def __init__(self, operations: Sequence[CreateModel]) -> None:
        self.operations = operations

    def describe(self) -> str:
        return f"Create {len(self.operations)} models"

    def state_forwards(self, app_label: str, state: Any) -> None:
        vars(state).pop("apps", None)
        for operation in self.operations:
            operation.state_forwards(app_label, state)

    def database_forwards(self, *arguments: Any, **named: Any) -> None:
        for operation in self.operations:
            operation.database_forwards(*arguments, **named)

    def database_backwards(self, *arguments: Any, **named: Any) -> None:
        for operation in reversed(self.operations):
            operation.database_backwards(*arguments, **named)
