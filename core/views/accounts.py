"""Signing in and out, and one's own password."""

from typing import Any

from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm
from django.http import HttpResponse

from core import audit
from core.pages import FormPage
from core.rights import Right


class Login(auth_views.LoginView):
    right = Right.PUBLIC
    template_name = "core/login.html"

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        audit.record(form.get_user(), form.get_user(), "Angemeldet")
        return super().form_valid(form)


class Logout(auth_views.LogoutView):
    right = Right.PUBLIC


class ChangePassword(FormPage):
    right = Right.VIEW
    title = "Passwort ändern"
    form_class = PasswordChangeForm
    success_message = "Das Passwort ist geändert."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"user": self.user}

    def perform(self, form: PasswordChangeForm) -> str:
        update_session_auth_hash(self.request, form.save())
        audit.record(self.user, self.user, "Passwort geändert")
        return "/"
