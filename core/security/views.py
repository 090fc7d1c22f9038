"""Setting up one's second factor, and giving its code."""

from base64 import b32encode
from collections.abc import Iterable
from functools import cached_property
from textwrap import wrap
from typing import Any, ClassVar

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string, salted_hmac
from django_otp.plugins.otp_totp.models import TOTPDevice

from core.errors import Refused
from core.forms import Form
from core.pages import FormPage, Link, Page
from core.rights import Right
from core.security import second_factor, sessions
from core.security.throttling import Limit, counting_failures


class _CodeForm(Form):
    code = forms.CharField(
        label="Code",
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "autofocus": True}),
        help_text="Die sechs Ziffern aus Ihrer App oder ein Wiederherstellungscode.",
    )


class _SetUpForm(Form):
    code = forms.CharField(
        label="Code aus der App",
        max_length=40,
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )
    password = forms.CharField(
        label="Ihr Passwort",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )


class _CodePage(FormPage):
    right = Right.VIEW
    form_class: ClassVar[type[Form]] = _CodeForm
    atomic = False  # a wrong code must stay counted

    def get_initial(self) -> dict[str, Any]:
        return {}

    def crumbs(self) -> Iterable[Link]:
        yield Link("Zweiter Faktor", reverse("core:second-factor"))

    def next_url(self) -> str:
        return self.way_back() or "/"

    def verify(self, form: _CodeForm) -> None:
        second_factor.verify(self.user, form.cleaned_data["code"], now=timezone.now())

    def show_codes(self, codes: list[str]) -> HttpResponse:
        context = {"title": "Wiederherstellungscodes", "codes": codes, "next": self.next_url()}
        return render(self.request, "core/security/recovery_codes.html", context)


class GiveCode(_CodePage):
    title = "Anmeldung bestätigen"
    template_name = "core/security/code.html"
    submit_label = "Bestätigen"

    def perform(self, form: _CodeForm) -> str:
        self.verify(form)
        sessions.mark_proven(self.request, self.user)
        return self.next_url()


class SetUp(_CodePage):
    title = "Zweiten Faktor einrichten"
    template_name = "core/security/set_up.html"
    form_class = _SetUpForm
    submit_label = "Einrichten"

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if self.user.second_factor_since:
            return redirect("core:second-factor")
        return super().dispatch(request, *args, **kwargs)

    @cached_property
    def device(self) -> TOTPDevice:
        """The same key after a reload or a typing error, and in no table before it is proven."""
        seed = self.request.session.setdefault("second_factor_seed", get_random_string(32))
        return TOTPDevice(user=self.user, key=salted_hmac("second factor", seed).hexdigest())

    def qr_code(self) -> str:
        import segno

        return segno.make(self.device.config_url).svg_data_uri(scale=4, light="white")

    def typed_key(self) -> str:
        return " ".join(wrap(b32encode(self.device.bin_key).decode(), 4))

    def perform(self, form: _SetUpForm) -> HttpResponse:
        typed, now = form.cleaned_data, timezone.now()
        with counting_failures(Limit(f"own password of {self.user.pk}", 5), now=now):
            if not self.user.check_password(typed["password"]):
                raise Refused("Das Passwort stimmt nicht.", field="password")
        codes = second_factor.set_up(self.user, key=self.device.key, code=typed["code"], now=now)
        del self.request.session["second_factor_seed"]
        sessions.mark_proven(self.request, self.user)
        return self.show_codes(codes)


class Overview(Page):
    right = Right.VIEW
    title = "Zweiter Faktor"
    intro = "Mit einem zweiten Faktor genügt Ihr Passwort allein nicht mehr für die Anmeldung."
    template_name = "core/security/overview.html"

    def codes_left(self) -> int:
        return second_factor.recovery_codes_left(self.user)

    def actions(self) -> Iterable[Link]:
        if self.user.second_factor_since:
            yield Link("Neue Wiederherstellungscodes", reverse("core:recovery-codes"))
            yield Link("Entfernen oder Telefon wechseln", reverse("core:second-factor-remove"))
        else:
            yield Link("Einrichten", reverse("core:second-factor-new"), primary=True)


class RenewCodes(_CodePage):
    title = "Neue Wiederherstellungscodes"
    intro = "Die bisherigen Wiederherstellungscodes gelten danach nicht mehr."
    submit_label = "Codes erzeugen"

    def perform(self, form: _CodeForm) -> HttpResponse:
        self.verify(form)
        return self.show_codes(second_factor.renew_recovery_codes(self.user))


class Remove(_CodePage):
    title = "Zweiten Faktor entfernen"
    intro = "Sie werden überall abgemeldet. Danach können Sie ein neues Telefon einrichten."
    submit_label = "Entfernen"
    success_message = "Der zweite Faktor ist entfernt. Bitte melden Sie sich neu an."
    dangerous = True

    def perform(self, form: _CodeForm) -> str:
        self.verify(form)
        second_factor.reset(self.user, actor=self.user)
        return "core:second-factor"
