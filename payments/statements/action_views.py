"""What a clerk does with a bank line."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.urls import reverse

from contracts.models import Contract
from core import german
from core.access import visible
from core.pages import (
    Link,
)
from payments.batches.views import Action
from payments.debits.models import DebitBatch
from payments.refunds.models import RefundBatch
from payments.statements import forms, operations, queries
from payments.statements.matching import Share
from payments.statements.models import BankLine

_NOTHING_REVERSED = (
    "Die Gutschrift war keinem Vertrag zugeordnet. Hat jemand das Geld von Hand gebucht, "
    "stornieren Sie diese Zahlung im Kundenkonto."
)


class _LineAction(Action):
    model = BankLine

    def get_intro(self) -> str:
        about = ": ".join(filter(None, [self.object.name, self.object.purpose]))
        return f"{about}. {self.intro}" if about else self.intro

    def next_line(self, message: str) -> str:
        messages.success(self.request, f"{self.object}: {message}.")
        waiting = visible(BankLine.objects.filter(state=BankLine.State.OPEN), self.user).order_by(
            "pk"
        )
        following = waiting.filter(pk__gt=self.object.pk).first() or waiting.first()
        return following.get_absolute_url() if following else reverse("payments:bank-lines")


class Assign(_LineAction):
    form_class = forms.SharesForm
    title = "Umsatz zuordnen"
    intro = "Ein leerer Teilbetrag steht für den Rest."
    submit_label = "Buchen"

    def _rows(self) -> int:
        posted = sum(name.startswith("contract_") for name in self.request.POST)
        return max(len(self._suggested) + 2, posted, 30 if "mehr" in self.request.GET else 4)

    @cached_property
    def _suggested(self) -> list[queries.Suggestion]:
        """The rows to start from: those of the suggested split, if the link asks for them."""
        if "vorschlag" not in self.request.GET:
            return []
        found = queries.suggested_contracts(self.object, queries.owners_of(self.object, self.user))
        return [suggestion for suggestion in found if suggestion.share]

    def actions(self) -> Iterable[Link]:
        if "mehr" not in self.request.GET:
            yield Link("Mehr Zeilen", f"{self.request.path}?mehr")

    def get_form_kwargs(self) -> dict[str, Any]:
        initial: dict[str, Any] = {}
        for row, suggestion in enumerate(self._suggested, 1):
            initial[f"contract_{row}"] = suggestion.contract.number
            initial[f"amount_{row}"] = suggestion.share
        return {"total": abs(self.object.amount), "rows": self._rows(), "initial": initial}

    def perform(self, form: forms.SharesForm) -> str:
        operations.assign(self.object, form.shares, today=self.today, actor=self.user)
        return self.next_line("gebucht")


class Accept(_LineAction):
    form_class = forms.ChoiceForm
    title = submit_label = "Vorschlag übernehmen"

    def perform(self, form: forms.ChoiceForm) -> str:
        line, choice = self.object, form.choice
        if isinstance(choice, Contract):
            shares = [Share(choice.pk, abs(line.amount))]
            operations.assign(line, shares, today=self.today, actor=self.user)
        elif choice is True:
            operations.assign(
                line, queries.suggested_split(line), today=self.today, actor=self.user
            )
        elif isinstance(choice, BankLine):
            operations.assign_cancellation(line, choice, actor=self.user)
            if line.state == BankLine.State.IGNORED:
                messages.warning(self.request, _NOTHING_REVERSED)
                return self.next_line("mit der Gutschrift erledigt")
        elif isinstance(choice, DebitBatch | RefundBatch):
            operations.assign_batch(line, choice, today=self.today, actor=self.user)
        else:
            operations.assign_return(line, choice, today=self.today, actor=self.user)
        return self.next_line("gebucht")


class AssignEarlierReturn(_LineAction):
    form_class = forms.EarlierReturnForm
    title = "Rücklastschrift aus dem Vorsystem buchen"
    intro = (
        "Für eine Lastschrift, die noch das bisherige System eingezogen hat. Der Kunde schuldet "
        "den Betrag wieder, mit dem Entgelt der Bank. Steckt die Rückgabe schon im übernommenen "
        "Saldo, erledigen Sie den Umsatz stattdessen ohne Buchung."
    )
    submit_label = "Buchen"

    def perform(self, form: forms.EarlierReturnForm) -> str:
        operations.assign_earlier_return(self.object, **form.cleaned_data, actor=self.user)
        return self.next_line("gebucht")


class Ignore(_LineAction):
    form_class = forms.IgnoreForm
    title = submit_label = "Ohne Buchung erledigen"
    intro = "Der Umsatz bleibt sichtbar, berührt aber kein Kundenkonto."

    def perform(self, form: forms.IgnoreForm) -> str:
        operations.ignore(self.object, **form.cleaned_data, actor=self.user)
        return self.next_line("ohne Buchung erledigt")


class Undo(_LineAction):
    title = submit_label = "Umsatz wieder öffnen"
    intro = (
        "Was dieser Umsatz gebucht hat, wird storniert. "
        "Ein schon versandter Brief bleibt, wie er ist."
    )
    dangerous = True

    def get_intro(self) -> str:
        if self.object.cancels_id or BankLine.objects.filter(cancels=self.object).exists():
            return (
                "Die Gutschrift und ihr Storno sind danach beide wieder zu klären. Die Zahlung "
                "bleibt im Kundenkonto storniert, bis Sie die Gutschrift neu zuordnen."
            )
        return super().get_intro()

    def perform(self, form: Any) -> str:
        operations.undo(self.object, today=self.today, actor=self.user)
        return str(self.object.get_absolute_url())


class MatchAgain(Action):
    title = submit_label = "Offene Umsätze erneut prüfen"
    intro = (
        "Lohnt sich, wenn seit dem Einlesen Verträge, Mandate oder Rechnungen hinzugekommen sind. "
        "Umsätze, deren Zuordnung jemand aufgehoben hat, bleiben offen."
    )

    def crumbs(self) -> Iterable[Link]:
        yield Link("Bankumsätze", reverse("payments:bank-lines"))

    def perform(self, form: Any) -> str:
        count = operations.match_again(today=self.today, actor=self.user)
        messages.success(self.request, f"{german.counted(count, 'Umsatz', 'Umsätze')} geklärt.")
        return f"{reverse('payments:bank-lines')}?state=open"
