from collections.abc import Iterable
from typing import Any, ClassVar

from django.db.models import Model, QuerySet
from django.urls import reverse

from contracts.models import Contract
from core.forms import Form
from core.pages import FormPage, Link, previews
from core.rights import Right


def link(label: str, name: str, *args: object, primary: bool = False) -> Link:
    return Link(label, reverse(f"contracts:{name}", args=args), primary)


def loaded_contracts() -> QuerySet[Contract]:
    return Contract.objects.select_related(
        "customer", "supply_point__network__supplier", "template_version__template"
    )


class StepPage(FormPage):
    """One step in a contract's life. With no form of its own, it asks for a click."""

    right: ClassVar[Right | None] = Right.CUSTOMERS
    model: ClassVar[type[Model] | None] = Contract
    form_class: ClassVar[type[Any]] = Form
    dated_today: ClassVar[tuple[str, ...]] = ()

    def get_initial(self) -> dict[str, Any]:
        return {**dict.fromkeys(self.dated_today, self.today), **super().get_initial()}

    @property
    def by(self) -> dict[str, Any]:
        return {"today": self.today, "actor": self.user}


class PartPage(StepPage):
    """A step on a record that belongs to a contract."""

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.contract), self.object.contract.get_absolute_url())


class PreviewPage(StepPage, previews.PreviewPage):
    """Shows, while the clerk types, the date that saving would set."""

    template_name = "contracts/preview_form.html"
    preview_template = "contracts/ruling.html"
