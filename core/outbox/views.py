from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse
from django_filters import FilterSet

from core import german
from core.access import visible
from core.forms import Form
from core.models import Message
from core.outbox import operations, printing, server
from core.pages import (
    ActionPage,
    BadgeColumn,
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    badge,
    facts_of,
)
from core.rights import Right

_State = Message.State
TONES: dict[str, str] = {
    _State.WAITING: "info",
    _State.HELD: "warning",
    _State.SENT: "good",
    _State.PRINTED: "good",
    _State.FAILED: "bad",
}

_NO_SERVER = (
    "Es ist kein Mailserver eingerichtet. E-Mails bleiben hier lesbar und gehen hinaus, sobald "
    "Ihre Administration einen einträgt."
)


class _MessageTable(Table):
    subject = Column(linkify=True)
    recipient = Column(empty_values=())
    channel = Column(attrs={"td": {"class": "text-nowrap"}})
    state = BadgeColumn(tones=TONES)
    attempts = NumberColumn(visible=False)
    created_at = Column(order_by="pk")
    error = Column("Hinweis", orderable=False, empty_values=())

    def render_error(self, record: Message) -> str:
        return record.superseded or record.error

    def render_recipient(self, record: Message) -> str:
        return record.recipient or record.email


class _MessageFilter(FilterSet):
    class Meta:
        model = Message
        fields = ["state", "channel"]


class Outbox(ListPage):
    model = Message
    title = "Postausgang"
    table_class = _MessageTable
    filterset_class = _MessageFilter
    search_fields = ["subject", "recipient", "email"]
    empty_text = "Noch keine Nachricht. Rechnungen und Briefe erscheinen hier von selbst."

    def get_intro(self) -> str:
        return "" if server.in_use() else _NO_SERVER

    def rows(self) -> QuerySet[Message]:
        rows, batch = Message.objects.defer("body"), self.request.GET.get("stapel", "")
        return rows.filter(batch=int(batch)) if batch.isdecimal() and len(batch) < 18 else rows

    def actions(self) -> Iterable[Link]:
        if count := visible(printing.waiting_letters(), self.user).count():
            label = f"{german.counted(count, 'Brief', 'Briefe')} drucken"
            yield Link(label, reverse("core:print-batch-new"), primary=True)
        yield Link("Druckstapel", reverse("core:print-batches"))
        if server.in_use():
            yield Link("Wartende E-Mails jetzt senden", reverse("core:outbox-retry"))
        if operations.failed_mail(visible(Message.objects.all(), self.user)).exists():
            yield Link(SendAllAgain.title, reverse("core:outbox-send-again"))


class MessagePage(DetailPage):
    model = Message
    list_url_name = "core:outbox"

    def get_intro(self) -> str:
        is_stuck = self.object.is_open and self.object.channel == Message.Channel.EMAIL
        return _NO_SERVER if is_stuck and not server.in_use() else ""

    def facts(self) -> Iterable[Fact]:
        message = self.object
        yield "Status", badge(message.get_state_display(), TONES.get(message.state, "neutral"))
        if message.superseded:
            yield from facts_of(message, "superseded")
        yield from facts_of(message, "channel", "recipient", "email", "supplier", "document")
        yield from facts_of(message, "data_file", "created_at", "sent_at", "batch")
        if message.attempts:
            yield from facts_of(message, "attempts", "next_attempt_at")
        yield "Letzter Fehler" if message.attempts else "Hinweis", message.error

    def panels(self) -> Iterable[Panel]:
        message = self.object
        if message.channel == Message.Channel.PRINT:
            return
        # A link to a staff account would give its reader that account's rights.
        needed = Right.SETTINGS if message.supplier_id else Right.INSTALLATION
        hidden = message.confidential and not (message.body and self.user.may(needed))
        text = "" if hidden else message.body
        yield Panel("Text der E-Mail", "core/outbox/text.html", {"text": text, "hidden": hidden})

    def actions(self) -> Iterable[Link]:
        message, key = self.object, [self.object.pk]
        if message.superseded:
            return
        failed, held = message.state == _State.FAILED, message.state == _State.HELD
        if message.email and message.body and not held:
            yield Link("Erneut senden", reverse("core:message-send", args=key), primary=failed)
        awaits_print = message.channel == Message.Channel.PRINT and message.state == _State.WAITING
        if message.is_printable and not awaits_print and not held:
            yield Link("Per Post senden", reverse("core:message-post", args=key))
        if message.is_open:
            yield Link("Zurückziehen", reverse("core:message-withdraw", args=key))


class _AddressForm(Form):
    email = forms.EmailField(
        label="E-Mail-Adresse",
        max_length=254,
        help_text="Gilt nur für diese Nachricht. Berichtigen Sie die Adresse auch beim Kunden.",
    )


class SendAgain(FormPage):
    right = Right.BILLING
    title = "Erneut senden"
    form_class = _AddressForm
    submit_label = "Senden"
    success_message = "Die Nachricht wartet auf den Versand."

    def get_queryset(self) -> QuerySet[Message]:
        return Message.objects.exclude(email="")

    def get_initial(self) -> dict[str, Any]:
        return {"email": self.object.email}

    def perform(self, form: _AddressForm) -> Any:
        operations.send_again(self.object, email=form.cleaned_data["email"], actor=self.user)
        return self.object


class SendByPost(ActionPage):
    right = Right.BILLING
    model = Message
    title = "Per Post senden"
    intro = "Das Dokument kommt in den nächsten Druckstapel."
    submit_label = "Zum Druck vormerken"

    def perform(self, form: Any) -> Any:
        operations.send_by_post(self.object, actor=self.user)
        return self.object


class Withdraw(ActionPage):
    right = Right.BILLING
    model = Message
    title = "Nachricht zurückziehen"
    intro = (
        "Die Nachricht geht nicht hinaus, etwa weil Sie sie selbst übergeben haben. Das Dokument "
        "bleibt erhalten und gültig."
    )
    submit_label = "Zurückziehen"
    dangerous = True

    def perform(self, form: Any) -> Any:
        operations.withdraw(self.object, actor=self.user)
        return self.object


class SendAllAgain(ActionPage):
    right = Right.BILLING
    title = "Alle unzustellbaren E-Mails erneut senden"
    submit_label = "Erneut senden"

    def get_intro(self) -> str:
        count = operations.failed_mail(visible(Message.objects.all(), self.user)).count()
        mails = german.counted(count, "E-Mail geht", "E-Mails gehen")
        return f"{mails} noch einmal an die bisherige Adresse."

    def perform(self, form: Any) -> str:
        own = visible(Message.objects.all(), self.user)
        count = operations.send_all_again(own, actor=self.user)
        waiting = german.counted(count, "E-Mail wartet", "E-Mails warten")
        messages.success(self.request, f"{waiting} auf den Versand.")
        return reverse("core:outbox")


class RetryNow(ActionPage):
    right = Right.BILLING
    title = "Wartende E-Mails jetzt senden"
    intro = "Was der Mailserver nicht angenommen hat, wird sofort noch einmal versucht."
    submit_label = "Jetzt senden"

    def perform(self, form: Any) -> str:
        count = operations.retry_now(visible(Message.objects.all(), self.user))
        again = german.counted(count, "E-Mail wird", "E-Mails werden")
        messages.success(self.request, f"{again} erneut versucht.")
        return reverse("core:outbox")
