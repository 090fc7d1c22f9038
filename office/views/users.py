from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib.auth import password_validation, update_session_auth_hash
from django.db.models import QuerySet
from django.urls import reverse

from core.forms import ModelForm
from core.models import User
from core.pages import Column, EditPage, Link, ListPage, Table
from core.rights import Right, Role
from networks.models import Supplier
from office.staff import save_staff_member


class _UserTable(Table):
    username = Column(linkify=True)
    first_name = Column()
    last_name = Column()
    role = Column()
    is_active = Column()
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
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.pk:
            self.initial["all_suppliers"] = True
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
        return User.objects.exclude(role=Role.CUSTOMER)

    def actions(self) -> Iterable[Link]:
        yield Link("Benutzer anlegen", reverse("office:user-new"), primary=True)


class EditUser(EditPage):
    right = Right.INSTALLATION
    model = User
    form_class = _UserForm

    def get_queryset(self) -> QuerySet[User]:
        return User.objects.exclude(role=Role.CUSTOMER)

    def crumbs(self) -> Iterable[Link]:
        yield Link("Benutzer", reverse("office:users"))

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
