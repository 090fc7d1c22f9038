from collections.abc import Iterable
from datetime import date
from functools import cached_property

from django.http import Http404

from core.errors import Refused
from core.pages import Link, Page
from core.rights import Right
from tariffs import queries
from tariffs.engine.book import History
from tariffs.engine.records import DAY
from tariffs.models import TariffVersion


def day_in_query(page: Page, name: str) -> date | None:
    try:
        day: date = DAY.read(page.request.GET.get(name, ""))
    except Refused:
        return None
    return day


class ComponentPage(Page):
    """A page about the component `code` of the version in the route."""

    right = Right.PRICES
    model = TariffVersion

    @cached_property
    def history(self) -> History:
        try:
            return queries.history_of(self.object, self.kwargs["code"])
        except Refused:
            raise Http404 from None

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.tariff), self.object.tariff.get_absolute_url())
