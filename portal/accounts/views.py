"""A signed-in customer's own login."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import authenticate, update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.urls import reverse
from django.utils import timezone

from core import audit
from core.errors import Refused
from core.forms import Form
from core.pages import Link
from customers.models import Customer
from portal.accounts import codes, forms, logins
from portal.accounts.entrance import PENDING_CODE
from portal.pages import PortalForm, PortalPage


class Profile(PortalPage):
    title = "Meine Daten"
    template_name = "portal/profile.html"
    section = "portal:profile"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(page=self.page_of(self.own(Customer)))


class ProfileForm(PortalForm):
    section = "portal:profile"

    def back(self) -> Link:
        return Link("Meine Daten", reverse("portal:profile"))


class AddCode(ProfileForm):
    title = "Weiteren Kunden hinzufügen"
    intro = "Mit jedem Freischaltcode kommen die Verträge eines weiteren Kunden in diesen Zugang."
    submit_label = "Hinzufügen"
    form_class = forms.CodeForm

    def get_form(self) -> Any:
        form = super().get_form()
        if PENDING_CODE in self.request.session:
            form.fields["code"].required = False
            form.fields[
                "code"
            ].help_text = "Leer lassen für den Code, den Sie eben eingegeben haben."
        return form

    def perform(self, form: forms.CodeForm) -> str:
        typed, pending = form.cleaned_data["code"], self.request.session.pop(PENDING_CODE, "")
        digest = codes.digest_of(typed) if typed else pending
        invitation = logins.redeem(self.user, digest, now=timezone.now())
        messages.success(self.request, f"{invitation.customer} gehört jetzt zu Ihrem Zugang.")
        return reverse("portal:home")


class ChangePassword(ProfileForm):
    title = "Passwort ändern"
    form_class = PasswordChangeForm
    success_message = "Das Passwort ist geändert."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"user": self.user}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["new_password1"].help_text = forms.PASSWORD_HELP
        return form

    def perform(self, form: PasswordChangeForm) -> str:
        update_session_auth_hash(self.request, form.save())
        audit.record(self.user, self.user, "Passwort geändert")
        return self.back().url


class ChangeEmail(ProfileForm):
    title = "E-Mail-Adresse des Zugangs"
    intro = "Mit ihr melden Sie sich an und setzen ein vergessenes Passwort zurück."
    submit_label = "Bestätigungslink senden"
    success_message = "Die neue Adresse gilt, sobald Sie den Link in unserer E-Mail öffnen."
    form_class = forms.EmailForm
    atomic = False  # a wrong password must stay counted

    def perform(self, form: forms.EmailForm) -> str:
        password = form.cleaned_data["password"]
        if not authenticate(self.request, username=self.user.username, password=password):
            raise Refused("Das Passwort stimmt nicht.", field="password")
        logins.ask_to_confirm(self.user, form.cleaned_data["email"], now=timezone.now())
        return self.back().url


class ConfirmEmail(ProfileForm):
    title = "E-Mail-Adresse bestätigen"
    submit_label = "Bestätigen"
    success_message = "Ihre E-Mail-Adresse ist bestätigt."
    form_class = Form

    def perform(self, form: Form) -> str:
        logins.confirm_email(self.user, self.kwargs["token"])
        return self.back().url
