from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib.auth import password_validation, update_session_auth_hash
from django.db.models import QuerySet
from django.urls import reverse

from core.forms import ModelForm
from core.models import User
from core.pages import ActionPage, Column, EditPage, Link, ListPage, Table
from core.rights import Right, Role
from core.security import second_factor
from networks.models import Supplier
from office.staff import save_staff_member


def _staff() -> QuerySet[User]:
    return User.objects.exclude(role=Role.CUSTOMER)


def _all_need_second_factor() -> bool:
    return not _staff().filter(second_factor_required=False).exists()


class _UserTable(Table):
    username = Column(linkify=True)
    first_name = Column()
    last_name = Column()
    role = Column()
    is_active = Column()
    second_factor_required = Column("Zweiter Faktor verlangt")
    second_factor_since = Column("Eingerichtet am")
    last_login = Column()


class _UserForm(ModelForm):
    role = forms.ChoiceField(
        label="Rolle", choices=[choice for choice in Role.choices if choice[0] != Role.CUSTOMER]
    )
    suppliers = forms.ModelMultipleChoiceField(
        Supplier.objects.all(),
        label="Oder nur auf diese Versorger",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    new_password = forms.CharField(
        label="Neues Passwort",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        validators=[password_validation.validate_password],
        help_text="Mindestens 10 Zeichen.",
    )

    sections = [
        ("Person", ["username", "new_password", "first_name", "last_name", "email"]),
        ("Anmeldung", ["second_factor_required"]),
        ("Rechte", ["role", "is_active", "all_suppliers", "suppliers"]),
    ]

    class Meta:
        model = User
        fields = [
            "username",
            "first_name",
            "last_name",
            "email",
            "role",
            "is_active",
            "all_suppliers",
            "second_factor_required",
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.initial["all_suppliers"] = True
            self.initial["second_factor_required"] = _all_need_second_factor()
            return
        self.fields["new_password"].required = False
        self.initial["suppliers"] = list(self.instance.suppliers.all())
        if self.instance.is_superuser:
            self.initial.update(role=Role.ADMIN, all_suppliers=True)


class UserList(ListPage):
    right = Right.INSTALLATION
    title = "Benutzer"
    table_class = _UserTable
    search_fields = ["username", "first_name", "last_name", "email"]

    def get_queryset(self) -> QuerySet[User]:
        return _staff()

    def actions(self) -> Iterable[Link]:
        yield Link("Benutzer anlegen", reverse("office:user-new"), primary=True)
        if not _all_need_second_factor():
            yield Link("Zweiten Faktor von allen verlangen", reverse("office:factor-require"))


class EditUser(EditPage):
    right = Right.INSTALLATION
    model = User
    form_class = _UserForm

    def get_queryset(self) -> QuerySet[User]:
        return _staff()

    def crumbs(self) -> Iterable[Link]:
        yield Link("Benutzer", reverse("office:users"))

    def actions(self) -> Iterable[Link]:
        if self.object and self.object.second_factor_since:
            url = reverse("office:factor-reset", args=[self.object.pk])
            yield Link("Zweiten Faktor zurücksetzen", url)

    def perform(self, form: _UserForm) -> str:
        member = save_staff_member(
            form.instance,
            suppliers=form.cleaned_data["suppliers"],
            password=form.cleaned_data["new_password"],
            actor=self.user,
        )
        if member == self.user:
            update_session_auth_hash(self.request, member)
        return "office:users"


class RequireFactor(ActionPage):
    right = Right.INSTALLATION
    title = "Zweiten Faktor von allen verlangen"
    intro = (
        "Wer noch keinen zweiten Faktor hat, richtet ihn beim nächsten Klick mit einer "
        "Authenticator-App ein. Das gilt auch für Sie."
    )
    submit_label = "Verlangen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Benutzer", reverse("office:users"))

    def perform(self, form: Any) -> str:
        second_factor.require_of_all_staff(actor=self.user)
        return "office:users"


class ResetFactor(ActionPage):
    right = Right.INSTALLATION
    title = "Zweiten Faktor zurücksetzen"
    intro = (
        "App und Wiederherstellungscodes gelten dann nicht mehr, und das Passwort genügt, um ein "
        "neues Telefon einzurichten. Vergewissern Sie sich, wer darum bittet."
    )
    submit_label = "Zurücksetzen"
    success_message = "Der zweite Faktor ist zurückgesetzt."
    dangerous = True

    def get_queryset(self) -> QuerySet[User]:
        return _staff()

    def perform(self, form: Any) -> str:
        second_factor.reset(self.object, actor=self.user)
        return "office:users"
