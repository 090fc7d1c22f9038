"""The pages before signing in."""

from functools import cached_property
from typing import Any, ClassVar

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone
from django.views.generic import FormView

from core import audit
from core.errors import Refused
from core.forms import show_refusal
from core.models import User
from core.rights import Right
from networks.models import Supplier
from portal.accounts import codes, forms, logins
from portal.scope import is_customer, supplier_of_login

PENDING_CODE = "portal_invitation"
"""The session's key for the digest of a code that was checked but not yet redeemed."""


def entrance_url(name: str, supplier: Supplier | None) -> str:
    return reverse(name, query={"versorger": supplier.code} if supplier else None)


class _Entrance(FormView[Any]):
    right = Right.PUBLIC
    template_name: str | None = "portal/accounts/entrance.html"
    title: Any = ""
    intro = ""
    submit_label = "Weiter"
    other_ways: ClassVar[tuple[tuple[str, str], ...]] = (("Zur Anmeldung", "portal:login"),)

    @cached_property
    def supplier(self) -> Supplier | None:
        """The one that the link names, or the installation's only one."""
        code = self.request.GET.get("versorger", "")
        named = Supplier.objects.filter(code=code).first() if code.isprintable() else None
        some = [named] if named else list(Supplier.objects.all()[:2])
        return some[0] if len(some) == 1 else None

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        ways = [(label, entrance_url(name, self.supplier)) for label, name in self.other_ways]
        page = {"title": self.title, "intro": self.intro, "supplier": self.supplier, "ways": ways}
        return super().get_context_data(**kwargs) | page


class SignIn(_Entrance, auth_views.LoginView):
    title = "Anmelden"
    submit_label = "Anmelden"
    form_class = forms.SignInForm
    next_page = "portal:home"
    other_ways = (
        ("Passwort vergessen?", "portal:reset"),
        ("Neu hier? Zugang mit Code freischalten", "portal:activate"),
    )

    def form_valid(self, form: Any) -> HttpResponse:
        audit.record(form.get_user(), form.get_user(), "Im Kundenportal angemeldet")
        return super().form_valid(form)

    def get_success_url(self) -> str:
        if PENDING_CODE in self.request.session:
            return reverse("portal:add-code")
        return super().get_success_url()


class SignOut(auth_views.LogoutView):
    right = Right.PUBLIC

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        supplier = supplier_of_login(request.user) if is_customer(request.user) else None
        self.next_page = entrance_url("portal:login", supplier)
        return super().post(request, *args, **kwargs)


class EnterCode(_Entrance):
    """Only a POST looks at the code: those are throttled, and mail scanners send none."""

    title = "Zugang freischalten"
    intro = "Sie haben noch keinen Code? Rufen Sie uns an oder schreiben Sie uns."
    form_class = forms.CodeForm

    def get_initial(self) -> dict[str, Any]:
        return {"code": self.request.GET.get("code", "")}

    def form_valid(self, form: forms.CodeForm) -> HttpResponse:
        digest = codes.digest_of(form.cleaned_data["code"])
        try:
            invitation = logins.find_invitation(digest, timezone.now())
        except Refused as refusal:
            show_refusal(form, refusal)
            return self.form_invalid(form)
        self.request.session[PENDING_CODE] = digest
        if is_customer(self.request.user):
            return redirect("portal:add-code")
        if logins.has_login(invitation):
            messages.info(self.request, "Bitte melden Sie sich an, um die Einladung anzunehmen.")
            return redirect(entrance_url("portal:login", invitation.supplier))
        return redirect("portal:activate-password")


class ChoosePassword(_Entrance):
    title = "Passwort wählen"
    submit_label = "Zugang freischalten"
    form_class = forms.NewLoginForm
    other_ways = (("Ich habe schon einen Zugang und möchte ihn erweitern", "portal:login"),)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        digest = request.session.get(PENDING_CODE, "")
        try:
            self.invitation = logins.find_invitation(digest, timezone.now())
        except logins.UnusableCode:
            return redirect("portal:activate")
        self.supplier, self.username = (
            self.invitation.supplier,
            logins.free_username(self.invitation),
        )
        self.intro = f"Zugang für {self.invitation.customer}. Ihr Benutzername: {self.username}"
        return super().dispatch(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        known = {"username": self.username, "knows_email": bool(self.invitation.email)}
        return super().get_form_kwargs() | known

    def form_valid(self, form: forms.NewLoginForm) -> HttpResponse:
        password, email = form.cleaned_data["password"], form.cleaned_data.get("email", "")
        try:
            user = logins.activate(
                self.invitation.digest, password=password, email=email, now=timezone.now()
            )
        except Refused as refusal:
            show_refusal(form, refusal)
            return self.form_invalid(form)
        del self.request.session[PENDING_CODE]
        login(self.request, user)
        confirm = " Bitte bestätigen Sie noch Ihre Adresse über den Link in unserer E-Mail."
        messages.success(
            self.request,
            f"Ihr Zugang ist freigeschaltet. Ihr Benutzername: {user.username}."
            + (confirm if email else ""),
        )
        return redirect("portal:home")


class AskForReset(_Entrance):
    title = "Passwort vergessen"
    intro = (
        "Wir senden Ihnen einen Link per E-Mail. Haben Sie keine Adresse hinterlegt, fordern Sie "
        "bitte bei uns einen neuen Freischaltcode an."
    )
    submit_label = "Link anfordern"
    form_class = forms.ResetForm

    def form_valid(self, form: forms.ResetForm) -> HttpResponse:
        logins.send_reset_links(form.cleaned_data["name"], now=timezone.now())
        messages.success(
            self.request,
            "Wenn es dazu einen Zugang mit E-Mail-Adresse gibt, ist der Link jetzt unterwegs.",
        )
        return redirect(entrance_url("portal:login", self.supplier))


class ResetPassword(_Entrance, auth_views.PasswordResetConfirmView):
    title = "Neues Passwort wählen"
    submit_label = "Passwort speichern"
    reset_url_token = "neu"
    other_ways = (("Neuen Link anfordern", "portal:reset"),)

    def get_user(self, uidb64: str) -> Any:
        user = super().get_user(uidb64)
        return user if is_customer(user) else None

    def get_form(self, form_class: Any = None) -> Any:
        if not self.validlink:
            return None
        form = super().get_form(form_class)
        form.fields["new_password1"].help_text = forms.PASSWORD_HELP
        return form

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        if not self.validlink:
            self.intro = logins.UnusableLink().message
        elif isinstance(self.user, User):
            self.supplier = supplier_of_login(self.user)
        return super().get_context_data(**kwargs)

    def get_success_url(self) -> str:
        assert isinstance(self.user, User)
        audit.record(self.user, self.user, "Passwort zurückgesetzt")
        messages.success(self.request, "Das neue Passwort gilt. Bitte melden Sie sich an.")
        return entrance_url("portal:login", supplier_of_login(self.user))
