"""What the pages about deaths and insolvencies share."""

from collections.abc import Iterable
from typing import Any, ClassVar

from django.db.models import Model, QuerySet
from django.urls import reverse

from core.pages import FormPage, Link
from core.rights import Right
from customers.models import Customer, Estate
from workflows.estates import forms


def link(label: str, name: str, record: Model, *, primary: bool = False) -> Link:
    return Link(label, reverse(f"workflows:{name}", args=[record.pk]), primary)


class Step(FormPage):
    right: ClassVar[Right | None] = Right.CUSTOMERS
    model: ClassVar[type[Model] | None] = Customer

    @property
    def by(self) -> dict[str, Any]:
        return {"today": self.today, "actor": self.user}


class EstateStep(Step):
    model = Estate
    kind: ClassVar[str]

    def get_queryset(self) -> QuerySet[Estate]:
        return Estate.objects.filter(kind=self.kind)

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.customer), self.object.customer.get_absolute_url())
        yield from super().crumbs()

    def agent_values(self) -> dict[str, Any]:
        return {name: getattr(self.object, name) for name in forms.AGENT_FIELDS}
