"""The page of a price round."""

from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.contrib import messages

from core import german, registry
from core.pages import FormPage, Link
from core.posts.doubts import Doubt
from core.rights import Right
from tariffs import providers, queries, worklist
from tariffs.engine.rounds import Position, Status
from tariffs.forms.rounds import RoundForm
from tariffs.models import Tariff, TariffVersion
from tariffs.operations import rounds
from tariffs.views.base import day_in_query

_LIKELY_PERCENT = 50


class PriceRound(FormPage):
    right = Right.PRICES
    model = Tariff
    template_name = "tariffs/round.html"
    form_class = RoundForm
    submit_label = "Preise freigeben"
    intro = (
        "Preise sind netto, wo nichts anderes steht. Ein leeres Feld gibt nichts frei. Nach der "
        "Freigabe wird mit den neuen Preisen abgerechnet; danach teilen Sie sie den Kunden mit."
    )

    @cached_property
    def day(self) -> date:
        """The date asked for, else the first that waits for a price, else the next new year."""
        if asked := day_in_query(self, "ab"):
            return asked
        (waiting,) = worklist.open_prices_of([queries.load_book(self.object.pk)], self.today)
        return min((one.day for one in waiting), default=date(self.today.year + 1, 1, 1))

    @cached_property
    def positions(self) -> list[Position]:
        return rounds.positions(self.object, self.day)

    def get_title(self) -> str:
        return f"Preisrunde zum {german.day(self.day)}"

    def _letters(self) -> list[Link]:
        """The next step, once a price is released."""
        if not any(one.status is Status.RELEASED for one in self.positions):
            return []
        return [make(self.object, self.day) for make in providers.after_round]

    def actions(self) -> Iterable[Link]:
        version = self.object.version_on(self.day)
        yield from self._letters()
        yield from (link for make in registry.actions[TariffVersion] for link in make(version))

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"positions": self.positions}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        clauses = [one.history.component.code for one in self.positions]
        return super().get_context_data(
            day=self.day,
            address=queries.round_url(self.object.pk, self.day),
            has_open=any(one.is_open for one in self.positions),
            has_versions=len(set(clauses)) < len(clauses),
            **kwargs,
        )

    def doubts(self, form: RoundForm) -> Iterable[Doubt]:
        for line in form.lines():
            is_typed = line.new != line.position.new.get(line.row.label)
            if line.field and is_typed and line.percent and abs(line.percent) > _LIKELY_PERCENT:
                change = german.signed_percent(line.percent)
                yield Doubt(line.field.name, f"Das sind {change} gegenüber dem bisherigen Preis.")

    def perform(self, form: RoundForm) -> str:
        data = form.cleaned_data
        released = rounds.release_round(
            self.object,
            self.day,
            form.figures(),
            reason=data["reason"],
            provisional=data["provisional"],
            actor=self.user,
        )
        count = german.counted(len(released), "Preis ist", "Preise sind")
        messages.success(self.request, f"{count} freigegeben.")
        del self.positions
        is_complete = not any(one.status is Status.DUE for one in self.positions)
        following = self._letters() if is_complete else []
        return following[0].url if following else queries.round_url(self.object.pk, self.day)
