from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from core import german
from core.access import visible
from core.pages import (
    Column,
    DetailPage,
    Fact,
    Link,
    Panel,
    Table,
    facts_of,
    table_panel,
)
from customers import estates, moves
from customers.models import Estate
from workflows.estates import deaths, forms, insolvency_views, queries
from workflows.estates.steps import EstateStep, Step, link

_SHOWN = 50


class _HeldTable(Table):
    subject = Column(linkify=True)
    created_at = Column()
    channel = Column()


class EstatePage(DetailPage):
    model = Estate
    attachments = True

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.customer), self.object.customer.get_absolute_url())

    def get_intro(self) -> str:
        if self.object.name:
            return ""
        return (
            "Bis Erben erfasst sind, geht keine Post hinaus, und es wird weder gemahnt noch "
            "abgebucht. Auskunft geben die Angehörigen und das Nachlassgericht am letzten Wohnort."
        )

    def actions(self) -> Iterable[Link]:
        estate = self.object
        if not estate.is_death:
            yield from insolvency_views.actions(estate)
            return
        label = "Erben berichtigen" if estate.name else "Erben erfassen"
        yield link(label, "heirs", estate, primary=not estate.name)
        yield link("Berichtigen", "death-edit", estate)
        yield link("Zurücknehmen", "death-revoke", estate)

    def facts(self) -> Iterable[Fact]:
        estate, customer = self.object, self.object.customer
        yield "Kunde", customer
        if estate.is_death:
            yield "Verstorben am", estate.day
            yield "Erfahren durch", estate.reference
        else:
            yield from insolvency_views.facts(estate)
        yield from facts_of(estate, "recorded_on")
        if estate.name:
            yield "Empfänger", estate.recipient(customer.own_recipient()).window
            yield from facts_of(estate, "email")
        if customer.no_dunning_until and customer.no_dunning_until >= self.today:
            yield from facts_of(customer, "no_dunning_until")

    def panels(self) -> Iterable[Panel]:
        if not self.object.is_death:
            yield insolvency_views.claims_panel(self.object, self.user, self.today)
        held = visible(queries.held_post(self.object.customer), self.user).defer("body")
        if rows := list(held[:_SHOWN]):
            yield table_panel("Angehaltene Post", _HeldTable(rows), empty="")


class RecordDeath(Step):
    title = "Todesfall erfassen"
    intro = (
        "Alle Post an den Kunden wird angehalten, auch was schon im Postausgang wartet. Es wird "
        "nicht gemahnt und nichts abgebucht. Verträge, Abschläge und Abrechnungen laufen weiter. "
        "Ist nur einer von mehreren Vertragspartnern verstorben, ändern Sie stattdessen den Namen."
    )
    form_class = forms.DeathForm
    submit_label = "Erfassen"

    def perform(self, form: forms.DeathForm) -> Estate:
        return estates.record_death(self.object, **form.cleaned_data, **self.by)


class CorrectDeath(EstateStep):
    kind = Estate.Kind.DEATH
    title = "Todesfall berichtigen"
    form_class = forms.DeathForm
    edits = True

    def get_initial(self) -> dict[str, Any]:
        return {"died_on": self.object.day, "source": self.object.reference}

    def perform(self, form: forms.DeathForm) -> Any:
        deaths.correct_death(self.object, **form.cleaned_data, **self.by)
        return self.object


class NameHeirs(EstateStep):
    kind = Estate.Kind.DEATH
    title = "Erben erfassen"
    intro = (
        "Der Empfänger erhält ein Schreiben mit dem Stand der Verträge und die angehaltene Post, "
        "außer Mahnungen. Gemahnt wird frühestens in sechs Wochen. Übernimmt ein Erbe das Haus, "
        "erfassen Sie danach am Vertrag einen Kundenwechsel."
    )
    form_class = forms.HeirsForm
    edits = True
    success_message = "Die Post geht jetzt an diesen Empfänger."

    def get_initial(self) -> dict[str, Any]:
        return self.agent_values() | {"role": self.object.role}

    def perform(self, form: forms.HeirsForm) -> Any:
        deaths.name_heirs(self.object, form.agent(), role=form.cleaned_data["role"], **self.by)
        return self.object


class RevokeDeath(EstateStep):
    kind = Estate.Kind.DEATH
    title = "Todesfall zurücknehmen"
    intro = (
        "Für einen Irrtum. Die angehaltene Post geht an den Kunden, und Mandate, die wegen dieses "
        "Eintrags angehalten sind, gelten wieder. Eines, das die Bank abgewiesen hat, bleibt "
        "angehalten."
    )
    form_class = forms.ReasonForm
    submit_label = "Zurücknehmen"
    success_message = "Der Todesfall ist zurückgenommen."
    dangerous = True

    def perform(self, form: forms.ReasonForm) -> Any:
        customer = self.object.customer
        deaths.take_back_death(self.object, **form.cleaned_data, **self.by)
        return customer


class SettleAddress(Step):
    title = "Anschrift klären"
    form_class = forms.AddressForm
    edits = True
    success_message = "Die Anschrift ist geklärt."

    def get_intro(self) -> str:
        post = self.object.recipient()
        address = f"{post.street}, {post.postcode} {post.city}"
        if self.object.left_place:
            held = visible(queries.held_post(self.object), self.user).count()
            waiting = f" {german.counted(held, 'Brief wartet', 'Briefe warten')}." if held else ""
            return f"Die Post geht an {address}, aber dieses Haus hat der Kunde abgegeben.{waiting}"
        if move := self.object.moves.filter(applied_on=None).first():
            return f"Bis zum {german.day(move.last_day)} geht die Post an {address}."
        return "Für diesen Kunden ist kein Umzug offen."

    def get_initial(self) -> dict[str, Any]:
        move = self.object.moves.filter(applied_on=None).first()
        if self.object.left_place or not (move and move.address):
            return {}
        return {f"forwarding_{name}": value for name, value in asdict(move.address).items()}

    def perform(self, form: forms.AddressForm) -> Any:
        moves.settle_address(self.object, form.cleaned_data["forwarding"], **self.by)
        return self.object
