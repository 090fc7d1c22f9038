"""The staff's pages for API tokens."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from core import german
from core.access import visible
from core.forms import Form
from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    Fact,
    FormPage,
    Link,
    ListPage,
    Table,
    badge,
    facts_of,
)
from core.rights import Right
from networks.models import Supplier
from office.api import tokens
from office.api.models import ApiToken, Scope


def _state(token: ApiToken) -> str:
    obstacle = token.obstacle(timezone.localdate())
    return badge(obstacle) if obstacle else badge("gültig", "good")


class _TokenTable(Table):
    name = Column(linkify=True)
    hint = Column()
    scopes_shown = Column("Berechtigungen", orderable=False)
    created_by = Column()
    last_used_on = Column()
    state = Column("Status", empty_values=(), orderable=False, exclude_from_export=True)

    def render_state(self, record: ApiToken) -> str:
        return _state(record)


class TokenList(ListPage):
    right = Right.SETTINGS
    model = ApiToken
    title = "API-Schlüssel"
    intro = "Mit einem Schlüssel greift ein anderes Programm auf Ihre Daten zu."
    table_class = _TokenTable
    empty_text = "Legen Sie für jedes Programm einen eigenen Schlüssel an."

    def get_queryset(self) -> QuerySet[ApiToken]:
        return tokens.tokens_of(self.user).select_related("created_by")

    def actions(self) -> Iterable[Link]:
        yield Link("Schlüssel anlegen", reverse("office:api-token-new"), primary=True)
        yield Link("Beschreibung für Entwickler", reverse("office:api-docs"))


class TokenPage(DetailPage):
    right = Right.SETTINGS
    model = ApiToken
    list_url_name = "office:api-tokens"

    def get_queryset(self) -> QuerySet[ApiToken]:
        return tokens.tokens_of(self.user)

    def actions(self) -> Iterable[Link]:
        if not self.object.revoked_at:
            yield Link("Sperren", reverse("office:api-token-revoke", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        token = self.object
        yield "Status", _state(token)
        yield "Berechtigungen", token.scopes_shown
        yield "Versorger", german.listed(map(str, visible(token.suppliers.all(), self.user)))
        yield "Angelegt von", str(token.created_by)
        yield from facts_of(token, "hint", "created_at", "expires_on", "last_used_on", "revoked_at")


class _TokenForm(Form):
    name = forms.CharField(label="Name", max_length=100, help_text="Welches Programm ihn benutzt.")
    expires_on = forms.DateField(
        label="Gültig bis", required=False, help_text="Leer: bis er gesperrt wird."
    )
    scopes = forms.MultipleChoiceField(
        label="Berechtigungen", choices=Scope.choices, widget=forms.CheckboxSelectMultiple
    )
    suppliers = forms.ModelMultipleChoiceField(
        Supplier.objects.all(), label="Versorger", widget=forms.CheckboxSelectMultiple
    )


class NewToken(FormPage):
    right = Right.SETTINGS
    form_class = _TokenForm
    title = "API-Schlüssel anlegen"
    intro = (
        "Der Schlüssel handelt in Ihrem Namen und darf nie mehr als Sie. Wird Ihr Benutzer "
        "gesperrt, gilt auch er nicht mehr."
    )
    submit_label = "Schlüssel anlegen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("API-Schlüssel", reverse("office:api-tokens"))

    def perform(self, form: Any) -> HttpResponse:
        token, secret = tokens.create_token(**form.cleaned_data, actor=self.user, today=self.today)
        context = self.get_context_data(
            title=str(token), intro="", secret=secret, address=f"{settings.SITE_URL}/api/v1/"
        )
        response = render(self.request, "office/api/secret.html", context)
        response["Cache-Control"] = "no-store"
        return response


class RevokeToken(ActionPage):
    right = Right.SETTINGS
    model = ApiToken
    title = "API-Schlüssel sperren"
    intro = "Das Programm verliert sofort den Zugriff. Die Sperre lässt sich nicht aufheben."
    submit_label = "Sperren"
    success_message = "Der Schlüssel ist gesperrt."
    dangerous = True

    def get_queryset(self) -> QuerySet[ApiToken]:
        return tokens.tokens_of(self.user)

    def perform(self, form: Any) -> ApiToken:
        tokens.revoke_token(self.object, actor=self.user, now=timezone.now())
        return self.object
