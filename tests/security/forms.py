"""Goes through the forms of every route and of Django admin. No form is listed to be covered."""

import re
from contextlib import contextmanager
from datetime import date, timedelta
from decimal import Decimal
from itertools import count, islice
from unittest.mock import patch

from django import forms
from django.contrib import admin
from django.db import transaction
from django.test import RequestFactory
from django.urls import reverse

from core.posts import CONFIRMED, SEEN, TOKEN
from portal.pages import PortalPage
from tests.browsing import open_form
from tests.security import routes
from tests.security.watching import writes

_WITHOUT_TOKEN = {
    "core:login": "signs in",
    "core:code": "signs in",
    "core:second-factor-new": "takes each code once",
    "core:import-preview": "starts an import that exists, once",
    "office:checklist": "sets marks",
    "meters:round-entry": "a meter has one reading a day",
    "commissioning:protocol": "an appointment has one protocol",
}
_ASK_IN_THE_ADDRESS = ("portal:public-calculator",)
_PROPOSES = {
    "portal:mandate": "the last mandate's holder, who may not hold the new account",
    "contracts:switch-template": "the template's newest version",
}
"""They show what is stored only as a proposal, and rightly ask when that has changed."""
_TEXTS = {
    "iban": "DE89370400440532013000",
    "postcode": "12345",
    "email": "probe@example.org",
    "password": "zehn Zeichen oder mehr",
    "period": "2026-10",
    "month": "01.2027",
    "tax_number": "12/345/67890",
}
_PDF = b"%PDF-1.4\n"
_serial = count(1)


def opened_pages(world):
    """By route name, each page that may hold a form, as the one whom it is for sees it."""
    pages = {}
    for route in routes.all_routes():
        view = route.view_class
        if view is None or "get" not in route.methods:
            continue
        asks = getattr(view, "filterset_class", None) or getattr(view, "form_class", None)
        if "post" in route.methods or asks or route.name in _ASK_IN_THE_ADDRESS:
            who = "customer" if issubclass(view, PortalPage) else "admin of all"
            who = "installer" if view.__module__.endswith("commissioning.views.public") else who
            with _undone():
                url = world.url(route, world.record(route))
                pages[route.name] = open_form(world.clients[who], url)
    request = RequestFactory().get("/")
    request.user = world.users["admin of all"]
    for model, page in admin.site._registry.items():
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        if page.has_change_permission(request) and (record := model.objects.order_by("pk").first()):
            url = reverse(f"{name}_change", args=[record.pk])
            pages[f"{name}_change"] = open_form(world.clients["admin of all"], url)
        if page.has_add_permission(request):
            pages[f"{name}_add"] = open_form(world.clients["admin of all"], reverse(f"{name}_add"))
    return pages


def _of_newest(world, route, page):
    """The page for the newest record, which is the least likely to be billed, signed or sent."""
    form, context = django_form(page.response), getattr(page.response, "context_data", None) or {}
    if route is None or route.parameters != ("pk",) or form is None or not form.fields:
        return None
    view = context["view"]
    newest = view.get_queryset().order_by("pk").last() if view.object else None
    return world.url(route, newest) if newest not in (None, view.object) else None


@contextmanager
def _offline():
    """A made-up value may name a server, which must be neither looked up nor called."""
    no_network = {"side_effect": OSError("These tests have no network.")}
    with patch("socket.getaddrinfo", **no_network), patch("socket.socket.connect", **no_network):
        yield


@contextmanager
def _undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def django_form(response):
    context = getattr(response, "context_data", None) or {}
    holder = context.get("adminform") or getattr(context.get("view"), "filterset", None)
    form = context.get("form", getattr(holder, "form", None))
    return form if isinstance(form, forms.BaseForm) else None


class Round:
    """Sends each form twice, and saves each edit form from a page that has become stale."""

    def __init__(self, world, pages):
        self.today, self.faults, self.sent_twice, self.edited = world.today, set(), set(), set()
        by_name = {route.name: route for route in routes.all_routes()}
        for name, page in pages.items():
            if name in _WITHOUT_TOKEN:
                continue
            self._try(name, page)
            if name not in self.sent_twice and (url := _of_newest(world, by_name.get(name), page)):
                self._try(name, open_form(page.client, url))

    def _try(self, name, page):
        if page.element is not None:
            with _undone(), _offline():
                self.faults |= {f"{name}: {fault}" for fault in self._faults(name, page)}

    def _faults(self, name, page):
        if not {TOKEN, SEEN} <= set(page.values):
            yield (
                "its form has no token. In the template, replace {% csrf_token %} by "
                "{% load posts %}{% post_fields form %}; the view must be a core.pages.Page "
                "or mix in core.posts.once.SentOnce."
            )
            return
        form = django_form(page.response)
        fields = [] if form is None else [b for b in form.visible_fields() if not b.field.disabled]
        needed = {
            bound.name: self._any_value(bound)
            for bound in fields
            if bound.field.required and not any(page.values.get(bound.name, ()))
        }
        changes = (
            (bound.name, values)
            for bound in sorted(fields, key=_least_ruled)
            if bound.name not in needed and (values := _other_values(bound, page))
        )
        for field, values in [*islice(changes, 2), (None, ())]:
            typed = needed | ({field: values[0]} if field else {})
            with writes() as written:
                response, typed = self._send(page, typed)
            if response.status_code >= 500:
                yield f"fails with {typed}: {response.exc_info[1]!r}"
                return
            if _took_effect(response, written):
                break
        else:
            return
        with writes() as written:
            page.send(**typed)
        self.sent_twice.add(name)
        if written:
            yield f"a second post writes {written[0]}. Is the view a core.posts.once.SentOnce?"
        if field and _shows(page, field, values[0]):
            self.edited.add(name)
            yield from () if name in _PROPOSES else self._stale(page, needed, field, *values)

    def _send(self, page, typed):
        """Answers a question, and fills in what the first refusal asks for."""
        response = page.send(**typed)
        form = django_form(response)
        if form is not None and form.is_bound:
            empty = [n for n in form.errors if n in form.fields and not form[n].data]
            empty = [name for name in empty if "Inzwischen" not in form.errors[name][0]]
            more = {name: self._any_value(form[name]) for name in empty}
            if question := getattr(form, "question", None):
                more[CONFIRMED] = question.answer
            if more:
                typed = typed | more
                response = page.send(**typed)
        return response, typed

    def _stale(self, page, needed, field, first, second):
        """A colleague has saved `first` into the field since the page was opened."""
        advice = "Set `edits = True` on the page, which shows stored values and saves them back."
        response, _ = self._send(page, needed | {TOKEN: "untouched"})
        if not _shows(page, field, first):
            yield f"a stale save undoes a colleague's change of `{field}`. {advice}"
        elif "Inzwischen stünde hier" in response.content.decode():
            yield f"a stale save is held up by `{field}`, which its user did not touch. {advice}"
        if second is not None:
            response = page.send(**needed | {TOKEN: "both", field: second})
            is_told = "jemand anderes" in response.content.decode()
            if not (is_told and _shows(page, field, first)):
                yield f"two changes of `{field}` show no conflict. {advice}"

    def _any_value(self, bound):
        field = bound.field
        if isinstance(field, forms.FileField):
            return _PDF
        if isinstance(field, forms.BooleanField):
            return "on"
        if isinstance(field, forms.ModelChoiceField):
            return field.prepare_value(field.queryset.first()) or ""
        if isinstance(field, forms.ChoiceField):
            return next((value for value, _ in field.choices if value != ""), "")
        if isinstance(field, forms.DateTimeField):
            return f"{self.today + timedelta(days=20 + ('end' in bound.name)):%d.%m.%Y} 08:00"
        if isinstance(field, forms.DateField):
            return f"{self.today:%d.%m.%Y}"
        if isinstance(field, forms.IntegerField):
            return str(2019 if "year" in bound.name.split("_") else max(field.min_value or 0, 12))
        known = (text for word, text in _TEXTS.items() if word in bound.name)
        return next(known, f"probe{next(_serial)}"[: getattr(field, "max_length", None)])


def _least_ruled(bound):
    """Free text is the likeliest to be accepted, and a day the least."""
    field = bound.field
    is_free = type(field) is forms.CharField and not re.search(r"code|bic|_id|number", bound.name)
    return not is_free, isinstance(field, forms.DateField), not bound.value()


def _other_values(bound, page):
    """Two values that the field does not show, as the page would show them."""
    field, shown = bound.field, "".join(page.values.get(bound.name, ())[:1])
    if isinstance(field.widget, forms.PasswordInput) or bound.name in _TEXTS:
        return None
    if type(field) is forms.CharField and not isinstance(field.widget, forms.Select):
        return f"{shown}a", f"{shown}b"
    if isinstance(field, forms.IntegerField):
        number = Decimal(shown.replace(",", ".") or 10)
        return tuple(str(number + step).replace(".", ",") for step in (1, 2))
    if isinstance(field, forms.DateField):
        day = field.to_python(shown) or date(2026, 12, 1)
        return tuple(f"{day - timedelta(days=step):%d.%m.%Y}" for step in (1, 2))
    if type(field) is forms.BooleanField and not field.required:
        return None if shown else "on", None
    if isinstance(field, forms.ChoiceField) and isinstance(
        field.widget, forms.widgets.ChoiceWidget
    ):
        others = [str(value) for value, _ in field.choices if str(value) not in ("", shown)]
        return (*others, None)[:2] if others else None
    return None


def _took_effect(response, written):
    if response.status_code >= 400 or "Content-Disposition" in response:
        return False
    form = django_form(response)
    is_shown_again = form is not None and form.is_bound
    return not is_shown_again and any("core_sentform" not in sql for sql in written)


def _shows(page, field, value):
    again = open_form(page.client, page.url)
    if again.element is None or field not in again.element.inputs.keys():  # noqa: SIM118
        return False
    shown = [text.removesuffix(",00") for text in again.values.get(field, [])]
    return shown == ([] if value is None else [value.removesuffix(",00")])


def misread_spellings(pages):
    """Tries what people type on each number and date field. Also gives how many it tried."""
    faults, tried = [], 0
    for name, page in pages.items():
        form = django_form(page.response)
        for bound in [] if form is None else form.visible_fields():
            spellings = _spellings(bound)
            tried += bool(spellings)
            for text, meant in spellings:
                try:
                    read = bound.field.to_python(text)
                except forms.ValidationError as error:
                    read = "mehrdeutig" if "mehrdeutig" in error.messages[0] else "refused"
                if read not in meant:
                    faults.append(
                        f"{name}: `{bound.name}` reads „{text}“ as {read}. Build the form on "
                        "core.forms, and use its NumberField, or a plain IntegerField or DateField."
                    )
    return faults, tried


def _spellings(bound):
    """Each with the readings that are right."""
    field, label = bound.field, str(bound.label)
    if isinstance(field, forms.DateField):
        return [("01012026", [date(2026, 1, 1)]), ("20.12.", [date(2026, 12, 20)])]
    if not isinstance(field, forms.IntegerField):
        return []
    unit = re.search(r"\bin (kWh|€|%)(?!/| je)", label)
    may_have_three_places = getattr(field, "decimal_places", 0) not in (0, 1, 2)
    is_open = may_have_three_places and not (unit and unit[1] != "%")
    found = [("85,-", [85]), ("18.000", [18000, *["mehrdeutig"] * is_open])]
    if is_open and getattr(field, "installation", None):
        found.pop()  # the last reading decides
    if unit:
        found += [(f"19 {unit[1]}", [19]), ("19 MWh", ["refused"])]
    return found


def unmarked_fields(pages):
    """Required fields whose label has no asterisk."""
    for name, page in pages.items():
        form = django_form(page.response)
        if form is None or page.element is None or name.startswith("admin:"):
            continue
        for bound in form.visible_fields():
            labels = page.element.xpath(f".//label[@for='{bound.id_for_label}']")
            if bound.field.required and labels and "*" not in labels[0].text_content():
                yield f"{name}: `{bound.name}` is required but not marked. Render it with crispy."
