"""Checks that hold for every route and every model."""

import re

import pytest
from django.apps import apps
from django.contrib import admin
from django.urls import reverse

from core import registry
from tests.security.routes import all_routes

_OWN_APPS = {
    config.label for config in apps.get_app_configs() if "site-packages" not in config.path
}


def test_every_menu_entry_opens(office, examples):
    for entries in registry.navigation.values():
        for _, label, name in entries:
            assert office.get(reverse(name), follow=True).status_code == 200, label


def test_every_menu_entry_asks_a_stranger_to_sign_in(client, db):
    for entries in registry.navigation.values():
        for _, label, name in entries:
            assert client.get(reverse(name)).url.startswith("/anmelden/?next="), label


@pytest.mark.django_db
def test_every_model_has_an_admin_list(office):
    for model in apps.get_models():
        if model._meta.app_label in _OWN_APPS and not hasattr(model, "instance_type"):
            assert admin.site.is_registered(model), model._meta.label
            url = reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_changelist")
            assert office.get(url, {"q": "x"}).status_code == 200, model._meta.label


def test_every_route_has_a_name_in_its_app_written_with_hyphens():
    names = [route.name for route in all_routes()]
    assert [name for name in names if not re.fullmatch(r"[a-z]+:[a-z]+(-[a-z]+)*", name)] == []
