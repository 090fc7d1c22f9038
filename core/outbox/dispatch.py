"""How far a set of messages has got, such as a run's invoices, and printing just those."""

from dataclasses import dataclass

from django import forms
from django.db.models import Count, QuerySet
from django.urls import reverse

from core import german
from core.access import visible
from core.errors import Refused
from core.forms import Form
from core.models import Message, PrintBatch
from core.outbox import printing
from core.pages import FormPage, Link, Panel
from core.rights import Right

State, Channel = Message.State, Message.Channel

_STAGES = (
    (State.WAITING, Channel.PRINT, "zu drucken", "warning"),
    (State.PRINTED, Channel.PRINT, "im Druckstapel", "good"),
    (State.WAITING, Channel.EMAIL, "als E-Mail unterwegs", "info"),
    (State.SENT, "", "per E-Mail gesendet", "good"),
    (State.HELD, "", "angehalten", "warning"),
    (State.FAILED, "", "nicht zustellbar", "bad"),
    (State.WITHDRAWN, "", "zurückgezogen", "neutral"),
)


@dataclass(frozen=True, slots=True)
class Stage:
    count: int
    label: str
    tone: str
    url: str = ""


def dispatch_panel(messages: QuerySet[Message], *, print_url: str, expected: int = 0) -> Panel:
    """Counts the messages by state. Of `expected` ones, those that are missing have no PDF yet."""
    rows = list(messages.order_by().values_list("state", "channel").annotate(Count("pk")))
    stages, links = [], []
    if (missing := expected - sum(count for _, _, count in rows)) > 0:
        stages.append(Stage(missing, "noch ohne PDF", "info"))
    for state, channel, label, tone in _STAGES:
        if count := sum(n for s, c, n in rows if s == state and channel in ("", c)):
            url = reverse("core:outbox", query={"state": state, "channel": channel})
            stages.append(Stage(count, label, tone, url))
            if (state, channel) == (State.WAITING, Channel.PRINT):
                letters = german.counted(count, "Brief", "Briefe")
                links.append(Link(f"{letters} drucken", print_url, primary=True))
    return Panel("Druck und Versand", "core/outbox/dispatch.html", {"stages": stages}, links)


class _PrintForm(Form):
    duplex = forms.BooleanField(
        label="Beidseitig drucken",
        required=False,
        help_text="Leerseiten sorgen dafür, dass jeder Brief auf einem eigenen Blatt beginnt.",
    )


class PrintSome(FormPage):
    """Puts the waiting letters of one record into print batches. All other post goes on waiting."""

    right = Right.BILLING
    title = "Briefe drucken"
    form_class = _PrintForm
    submit_label = "Druckdatei erstellen"

    def messages(self) -> QuerySet[Message]:
        raise NotImplementedError

    def _letters(self) -> QuerySet[Message]:
        return visible(printing.waiting_letters() & self.messages(), self.user)

    def get_intro(self) -> str:
        count = german.counted(self._letters().count(), "Brief wartet", "Briefe warten")
        return (
            f"{count} auf den Druck. Eine PDF-Datei fasst bis zu "
            f"{german.number(printing.MOST_LETTERS)} zusammen. Drucken Sie sie in Originalgröße, "
            "damit die Anschrift ins Fenster passt."
        )

    def perform(self, form: _PrintForm) -> PrintBatch | str:
        letters, duplex = self._letters(), form.cleaned_data["duplex"]
        batches = [
            batch
            for pk in sorted(set(letters.values_list("supplier", flat=True)))
            for batch in printing.start_batches(pk, duplex=duplex, actor=self.user, among=letters)
        ]
        if not batches:
            raise Refused("Hiervon wartet kein Brief mehr auf den Druck.")
        return batches[0] if len(batches) == 1 else reverse("core:print-batches")
