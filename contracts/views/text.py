"""One contract's text, and how it departs from its template."""

from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from contracts.forms.wording import ClauseForm, ContractAnnexForm, VersionChoiceForm
from contracts.models import Contract, ContractAnnex
from contracts.operations import own_clauses
from contracts.queries import wording
from contracts.queries.loading import original_terms
from contracts.terms import Terms
from contracts.views.base import StepPage, link
from contracts.views.editor import ClauseEditor
from contracts.wording.clauses import Clause, parameters_in
from core.pages import Link, Page
from core.rights import Right


class ContractText(Page):
    right = Right.VIEW
    model = Contract
    title = "Vertragstext"
    template_name = "contracts/text.html"

    def get_intro(self) -> str:
        contract = self.object
        intro = f"Nach der Vorlage „{contract.template_version}“."
        if not contract.has_open_text:
            return f"{intro} Der Text steht fest."
        if contract.is_concluded:
            return (
                f"{intro} Wo das unterschriebene Original abweicht, tragen Sie es hier ein; "
                "Fristen und Abrechnung folgen dem."
            )
        return f"{intro} Was Sie hier ändern, gilt nur für diesen Vertrag."

    def actions(self) -> Iterable[Link]:
        pk = self.object.pk
        yield link("Vertrag als PDF", "contract-pdf", pk)
        if self.object.has_open_text:
            yield link("Klausel hinzufügen", "own-clause-new", pk, primary=True)
            yield link("Anlage beifügen", "own-annex-new", pk)
            yield link("Vorlage wechseln", "switch-template", pk)

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        contract = self.object
        own = {row.key: row for row in contract.own_clauses.all()}
        inherited = {row.key: row for row in contract.template_version.clauses.all()}
        refigured = {
            key
            for key, row in inherited.items()
            if any(p.name in contract.own_values for p in parameters_in([row.text]))
        }
        return super().get_context_data(
            sections=wording.sections_of(contract),
            changed=(own.keys() & inherited.keys()) | refigured,
            added=own.keys() - inherited.keys(),
            dropped=[row for key, row in own.items() if row.dropped and key in inherited],
            annexes=wording.annexes_of(contract),
            amendments=contract.amendments.all(),
            editable=contract.has_open_text and self.user.may(Right.CUSTOMERS),
        )


class _TextPage(StepPage):
    @property
    def contract(self) -> Any:
        return self.object

    @property
    def text_url(self) -> str:
        return reverse("contracts:text", args=[self.contract.pk])

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.contract), self.contract.get_absolute_url())
        yield Link("Vertragstext", self.text_url)


class EditOwnClause(_TextPage, ClauseEditor):
    audiences = False

    def surrounding_clauses(self) -> list[Clause]:
        return wording.clauses_of(self.object)

    def surrounding_terms(self) -> Terms:
        return original_terms(self.object)

    def facts(self, terms: Terms) -> dict[str, str]:
        return wording.facts_in_words(self.object, terms)

    def perform(self, form: ClauseForm) -> str:
        clause, after = form.clause(self.draft.clause.key), form.cleaned_data.get("after", "")
        own_clauses.save_own_clause(self.object, clause, form.values(), after=after, **self.by)
        return f"{self.text_url}#{clause.key}"


class DropClause(_TextPage):
    title = "Klausel streichen"
    intro = "Für Parameter, die dann keine Klausel mehr nennt, gelten die Standardwerte."
    submit_label = "Streichen"
    dangerous = True

    def perform(self, form: Any) -> str:
        own_clauses.drop_clause(self.object, self.kwargs["key"], **self.by)
        return self.text_url


class RestoreClause(_TextPage):
    title = "Klausel zurücksetzen"
    intro = "Es gelten wieder Text und Parameter der Vorlage."
    submit_label = "Zurücksetzen"

    def perform(self, form: Any) -> str:
        own_clauses.restore_clause(self.object, self.kwargs["key"], **self.by)
        return self.text_url


class SwitchTemplate(_TextPage):
    title = "Vorlage wechseln"
    intro = "Was für diesen Vertrag eigens geändert wurde, bleibt erhalten."
    form_class = VersionChoiceForm

    def get_form_kwargs(self) -> dict[str, Any]:
        current = self.object.template_version.template.current_version()
        return {"initial": {"version": current}, "supplier": self.object.supplier}

    def perform(self, form: VersionChoiceForm) -> str:
        own_clauses.switch_template(self.object, form.cleaned_data["version"], **self.by)
        return self.text_url


class AttachAnnex(_TextPage):
    title = "Anlage beifügen"
    intro = "Die Datei wird an das PDF des Vertrags angehängt, etwa ein Lageplan."
    form_class = ContractAnnexForm

    def perform(self, form: ContractAnnexForm) -> str:
        title, file = form.cleaned_data["title"], form.cleaned_data["file"]
        own_clauses.attach_annex(
            self.object, title=title, content=file.read(), filename=file.name, actor=self.user
        )
        return f"{self.text_url}#anlagen"


class DetachAnnex(_TextPage):
    model = ContractAnnex
    submit_label = "Entfernen"
    dangerous = True

    @property
    def contract(self) -> Any:
        return self.object.contract

    def get_title(self) -> str:
        return f"Anlage „{self.object}“ entfernen"

    def perform(self, form: Any) -> str:
        own_clauses.detach_annex(self.object, actor=self.user)
        return f"{self.text_url}#anlagen"
