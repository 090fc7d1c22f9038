from collections.abc import Iterable
from typing import Any

from django.db.models import Count, QuerySet
from django.urls import reverse
from django.utils import timezone

from core import german
from core.form_fields import MomentField
from core.forms import ModelForm
from core.models import Message
from core.pages import (
    ActionPage,
    BadgeColumn,
    Column,
    DetailPage,
    EditPage,
    Fact,
    Link,
    ListPage,
    Panel,
    Table,
    badge,
    facts_of,
    facts_panel,
    table_panel,
)
from core.rights import Right
from workflows.interruptions import notices, operations, queries
from workflows.interruptions.models import Interruption

State = Interruption.State

_TONES = {State.DRAFT: "warning", State.ANNOUNCED: "info", State.CALLED_OFF: "neutral"}
_POINTS_SHOWN = 50


class InterruptionForm(ModelForm):
    sections = [("Wer betroffen ist", ["network", "extent", "selection"])]

    class Meta:
        model = Interruption
        fields = ["starts_at", "ends_at", "reason", "advice", "network", "extent", "selection"]
        field_classes = {"starts_at": MomentField, "ends_at": MomentField}


class _InterruptionTable(Table):
    starts_at = Column(linkify=True)
    ends_at = Column()
    network = Column()
    extent = Column()
    reason = Column()
    unplanned = Column()
    state = BadgeColumn(tones=_TONES)


class _PointTable(Table):
    number = Column(linkify=True)
    street = Column()
    city = Column()


class InterruptionList(ListPage):
    title = "Unterbrechungen"
    model = Interruption
    table_class = _InterruptionTable
    search_fields = ["reason", "area"]
    empty_text = "Planen Sie Arbeiten am Netz? Legen Sie eine Unterbrechung an."

    def get_queryset(self) -> QuerySet[Interruption]:
        return Interruption.objects.select_related("network")

    def actions(self) -> Iterable[Link]:
        yield Link("Unterbrechung anlegen", reverse("workflows:interruption-new"), primary=True)


def _customers_affected(interruption: Interruption) -> str:
    customers = queries.contracts_affected(interruption).order_by().values("customer").distinct()
    return german.counted(customers.count(), "Kunde", "Kunden")


class InterruptionPage(DetailPage):
    model = Interruption
    list_url_name = "workflows:interruptions"

    def actions(self) -> Iterable[Link]:
        pk = [self.object.pk]
        if self.object.state == State.DRAFT:
            yield Link("Ankündigen", reverse("workflows:interruption-announce", args=pk), True)
            yield Link("Bearbeiten", reverse("workflows:interruption-edit", args=pk))
            yield Link("Verwerfen", reverse("workflows:interruption-discard", args=pk))
        elif self.object.state == State.ANNOUNCED and self.object.ends_at > timezone.now():
            yield Link("Absagen", reverse("workflows:interruption-call-off", args=pk))

    def facts(self) -> Iterable[Fact]:
        interruption = self.object
        yield "Status", badge(interruption.get_state_display(), _TONES[interruption.state])
        yield from facts_of(interruption, "network", "starts_at", "ends_at", "reason", "advice")
        yield "Betroffen", _customers_affected(interruption)
        yield from facts_of(interruption, "area", "announced_at")

    def panels(self) -> Iterable[Panel]:
        interruption = self.object
        if interruption.state != State.DRAFT:
            title = "Absagen" if interruption.is_called_off else "Ankündigungen"
            outbox = [Link("Postausgang", reverse("core:outbox"))]
            yield facts_panel(title, self._delivery(), outbox)
        if points := list(interruption.supply_points.all()[:_POINTS_SHOWN]):
            count = interruption.supply_points.count()
            title = german.counted(count, "Abnahmestelle", "Abnahmestellen")
            title += f", die ersten {_POINTS_SHOWN}" if count > _POINTS_SHOWN else ""
            yield table_panel(title, _PointTable(points), empty="")

    def _delivery(self) -> Iterable[Fact]:
        messages = queries.messages_of(self.object, self.object.state).order_by("channel", "state")
        for channel, state, count in messages.values_list("channel", "state").annotate(Count("pk")):
            yield f"{Message.Channel(channel).label}, {Message.State(state).label}", count
        yield "Noch zu schreiben", len(notices.untold(self.object))


class EditInterruption(EditPage):
    right = Right.COMMISSIONING
    model = Interruption
    form_class = InterruptionForm
    intro = "Sie speichern einen Entwurf. Danach sehen Sie, wer betroffen ist, und kündigen ihn an."
    success_message = ""

    def crumbs(self) -> Iterable[Link]:
        yield Link("Unterbrechungen", reverse("workflows:interruptions"))
        yield from super().crumbs()

    def perform(self, form: Any) -> Interruption:
        return operations.save_draft(form.instance, actor=self.user, now=timezone.now())


class _Action(ActionPage):
    right = Right.COMMISSIONING
    model = Interruption


class Announce(_Action):
    title = "Unterbrechung ankündigen"
    submit_label = "Ankündigen"
    success_message = "Angekündigt. Bitte drucken Sie die Briefe im Postausgang bald."

    def get_intro(self) -> str:
        if self.object.is_too_short_for_letters:
            return (
                f"Die Störung {self.object.when} erscheint auf der öffentlichen Seite und im "
                f"Kundenportal. Betroffen: {_customers_affected(self.object)}. Wer eine "
                "E-Mail-Adresse hat, erhält eine Nachricht. Ein Brief käme zu spät: Die übrigen "
                "nennt danach die Seite der Unterbrechung, mit Telefonnummer."
            )
        return (
            f"Die Unterbrechung {self.object.when} erscheint auf der öffentlichen Seite und im "
            f"Kundenportal. Per E-Mail oder Brief informiert: {_customers_affected(self.object)}. "
            "Danach lässt sie sich nur noch absagen."
        )

    def perform(self, form: Any) -> Interruption:
        operations.announce(self.object, actor=self.user, now=timezone.now())
        if self.object.is_too_short_for_letters:
            self.success_message = "Die Störung ist bekannt gegeben."
        return self.object


class CallOff(_Action):
    title = "Unterbrechung absagen"
    intro = "Wer die Ankündigung schon bekommen hat, erhält eine Absage."
    submit_label = "Absagen"
    dangerous = True

    def perform(self, form: Any) -> Interruption:
        operations.call_off(self.object, actor=self.user, now=timezone.now())
        return self.object


class Discard(_Action):
    title = "Entwurf verwerfen"
    intro = "Der Entwurf wird gelöscht. Kein Kunde hat von ihm erfahren."
    submit_label = "Verwerfen"
    dangerous = True

    def perform(self, form: Any) -> str:
        operations.discard(self.object, actor=self.user)
        return reverse("workflows:interruptions")
