"""Entering and trying the mail server."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.conf import settings
from django.urls import reverse

from core.access import Right
from core.forms import Form, ModelForm
from core.models import MailServer
from core.outbox import operations, server
from core.outbox.sending import send_trial
from core.pages import ActionPage, FormPage, Link
from networks.models import Supplier


class _TrialForm(Form):
    to = forms.EmailField(label="Testnachricht an", max_length=254)


class _ServerForm(ModelForm):
    password = forms.CharField(
        label="Kennwort",
        required=False,
        max_length=500,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}, render_value=False),
    )
    to = forms.EmailField(
        label="Testnachricht an",
        max_length=254,
        help_text="Gespeichert wird nur, wenn der Server diese Nachricht annimmt.",
    )

    class Meta:
        model = MailServer
        fields = ["host", "security", "port", "username", "sender", "per_hour"]

    field_order = ["host", "security", "port", "username", "password"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["port"].required = False
        self.stored = (self.instance.host, self.instance.username)
        if self.instance.password:
            self.fields["password"].help_text = "Leer lassen, um das gespeicherte zu behalten."

    def clean_host(self) -> str:
        host: str = self.cleaned_data["host"].lower()
        if any(mark in host for mark in "/@ "):
            raise forms.ValidationError("Bitte nur den Namen, etwa mail.example.org.")
        return host

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if "security" in data and not data.get("port") and "port" not in self.errors:
            data["port"] = MailServer.USUAL_PORTS[data["security"]]
        # The stored password goes to no other server than the one that it was typed for.
        if data.get("password") or (data.get("host"), data.get("username")) != self.stored:
            self.instance.password = data.get("password", "")
        if data.get("username") and not self.instance.password:
            self.add_error("password", "Bitte geben Sie das Kennwort für diesen Zugang an.")
        return data


class MailServerPage(FormPage):
    right = Right.INSTALLATION
    title = "Mailserver"
    template_name = "office/checklist/mail_server.html"
    form_class = _ServerForm
    success_message = "Der Mailserver hat die Testnachricht angenommen."
    atomic = False  # a slow server must not hold the database

    @property
    def submit_label(self) -> str:  # type: ignore[override]
        return "Testnachricht senden" if settings.EMAIL_URL else "Testen und speichern"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Einrichtung", reverse("office:checklist"))

    def actions(self) -> Iterable[Link]:
        if not settings.EMAIL_URL and server.in_use():
            yield Link("Mailserver entfernen", reverse("office:mail-server-remove"))

    def get_form(self) -> Any:
        data = self.request.POST if self.request.method == "POST" else None
        initial = {"to": self.user.email}
        if settings.EMAIL_URL:
            return _TrialForm(data, initial=initial)
        return _ServerForm(data, initial=initial, instance=server.in_use())

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(server=server.in_use(), **kwargs)

    def perform(self, form: Any) -> str:
        entered = form.instance if isinstance(form, _ServerForm) else None
        tried = entered or server.in_use()
        assert tried
        send_trial(tried, form.cleaned_data["to"], Supplier.objects.order_by("pk").first())
        if entered:
            operations.set_server(entered, actor=self.user)
        return self.request.path


class RemoveMailServer(ActionPage):
    right = Right.INSTALLATION
    title = "Mailserver entfernen"
    intro = "E-Mails warten danach im Postausgang, bis wieder ein Mailserver eingetragen ist."
    submit_label = "Entfernen"
    dangerous = True

    def perform(self, form: Any) -> str:
        operations.remove_server(actor=self.user)
        return reverse("office:mail-server")
