from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.conf import settings
from django.urls import reverse

from commissioning.engine.sheets import SHEETS
from commissioning.engine.tab import spread_conflict
from commissioning.forms.rulebook import SECTIONS, RulebookForm
from commissioning.models import Rulebook
from commissioning.operations.rulebooks import save_rulebook
from commissioning.queries.standing import rulebook_of
from commissioning.views.sheets import PROTOCOL_SLUG
from core import audit
from core.pages import Column, FormPage, Link, ListPage, Page, Table, facts_of, facts_panel
from core.rights import Right
from networks.models import Network


class _NetworkTable(Table):
    name = Column(
        "Netz", linkify=lambda record: reverse("commissioning:rulebook", args=[record.pk])
    )
    supplier = Column()
    rules = Column("Regeln", empty_values=(), orderable=False)

    def render_rules(self, record: Network) -> str:
        return "eigene" if rulebook_of(record).pk else "Vorgaben"

    value_rules = render_rules


class RulebookList(ListPage):
    model = Network
    title = "Anschlussregeln"
    intro = "Schritte, Fristen, Unterlagen, Prüflisten und Technische Anschlussbedingungen je Netz."
    table_class = _NetworkTable
    empty_text = "Legen Sie zuerst unter „Einstellungen“ ein Netz an."

    def rows(self) -> Any:
        return Network.objects.select_related("supplier", "rulebook")


class RulebookPage(Page):
    right = Right.VIEW
    model = Network
    template_name = "commissioning/rulebook.html"

    @cached_property
    def rules(self) -> Rulebook:
        return rulebook_of(self.object)

    def get_title(self) -> str:
        return str(self.rules)

    def get_intro(self) -> str:
        return "" if self.rules.pk else "Das Netz hat keine eigenen Regeln; es gelten die Vorgaben."

    def crumbs(self) -> Iterable[Link]:
        yield Link("Anschlussregeln", reverse("commissioning:rulebooks"))

    def actions(self) -> Iterable[Link]:
        yield Link(
            "Bearbeiten", reverse("commissioning:rulebook-edit", args=[self.object.pk]), True
        )

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        network = self.object
        titles = {one.slug: one.title for one in SHEETS.values()} | {PROTOCOL_SLUG: "Protokoll"}
        path = reverse("commissioning:public-request", args=[network.supplier.code])
        panels = [facts_panel(title, facts_of(self.rules, *names)) for title, names in SECTIONS]
        return super().get_context_data(
            address=f"{settings.SITE_URL}{path}?netz={network.code}",
            blanks=[
                Link(title, reverse("commissioning:blank", args=[network.pk, slug]))
                for slug, title in titles.items()
            ],
            conflicts=spread_conflict(self.rules.conditions()),
            panels=[panel for panel in panels if panel.context["facts"]],
            history=audit.history_of(self.rules) if self.rules.pk else [],
            **kwargs,
        )


class EditRulebook(FormPage):
    right = Right.SETTINGS
    model = Network
    title = "Anschlussregeln bearbeiten"
    intro = (
        "Ein leeres Feld heißt: keine Regel. Fristen schreiben Sie als „5 Tage“, „10 Arbeitstage“, "
        "„3 Wochen“ oder „8 Monate“. Die Änderungen gelten auch für laufende Vorgänge."
    )
    form_class = RulebookForm
    success_message = "Gespeichert."

    def crumbs(self) -> Iterable[Link]:
        rules = rulebook_of(self.object)
        yield Link(str(rules), rules.get_absolute_url())

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": rulebook_of(self.object)}

    def perform(self, form: Any) -> Rulebook:
        return save_rulebook(form.instance)
