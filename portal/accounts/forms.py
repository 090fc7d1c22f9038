from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import AuthenticationForm
from django.core.exceptions import ValidationError

from core.forms import Form
from core.models import User
from core.rights import Right
from portal.accounts import logins

PASSWORD_HELP = "Mindestens 10 Zeichen, nicht nur Ziffern und kein gängiges Passwort."


class SignInForm(AuthenticationForm):
    error_messages = dict.fromkeys(
        ("invalid_login", "inactive"), "Benutzername oder Passwort stimmen nicht."
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = "E-Mail-Adresse oder Benutzername"

    def clean_username(self) -> str:
        return logins.username_for(self.cleaned_data["username"])

    def confirm_login_allowed(self, user: Any) -> None:
        if not user.may(Right.PORTAL):
            raise self.get_invalid_login_error()


class CodeForm(Form):
    code = forms.CharField(
        label="Freischaltcode",
        max_length=40,
        help_text="Die 16 Zeichen aus unserem Brief oder unserer E-Mail.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "autocapitalize": "characters"}),
    )


def _new_password(label: str, help_text: str = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        strip=False,
        max_length=200,
        help_text=help_text,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


class NewLoginForm(Form):
    password = _new_password("Neues Passwort", PASSWORD_HELP)
    repeated = _new_password("Passwort wiederholen")
    email = forms.EmailField(
        label="E-Mail-Adresse",
        required=False,
        max_length=254,
        help_text="Freiwillig. Ohne sie brauchen Sie einen neuen Brief, falls Sie das Passwort "
        "vergessen.",
        widget=forms.EmailInput({"autocomplete": "email"}),
    )

    def __init__(self, *args: Any, username: str, knows_email: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.username = username
        if knows_email:
            del self.fields["email"]

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        password_validation.validate_password(password, User(username=self.username))
        return password

    def clean_repeated(self) -> str:
        repeated: str = self.cleaned_data["repeated"]
        if repeated != self.data.get("password"):
            raise ValidationError("Die beiden Passwörter sind nicht gleich.")
        return repeated


class ResetForm(Form):
    name = forms.CharField(
        label="E-Mail-Adresse oder Benutzername",
        max_length=254,
        widget=forms.TextInput({"autocomplete": "username", "autocapitalize": "none"}),
    )


class EmailForm(Form):
    email = forms.EmailField(
        label="Neue E-Mail-Adresse",
        max_length=254,
        widget=forms.EmailInput({"autocomplete": "email"}),
    )
    password = forms.CharField(
        label="Ihr Passwort",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
