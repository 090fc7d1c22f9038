"""Throttling and the second factor."""

import re
from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.core.management import call_command
from django.http import HttpResponse
from django.test import Client, RequestFactory
from django.urls import path
from django_otp.plugins.otp_static.models import StaticToken

from core.access import allow
from core.jobs import Progress
from core.models import Attempts
from core.rights import Right
from core.security.throttling import client_address
from core.security.wiring import forget_sign_ins
from heatcrm.urls import urlpatterns as product_routes
from tests.core.factories import PASSWORD, make_user
from tests.security.phone import code_of

pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]


def _public(**attributes):
    view = allow(Right.PUBLIC)(lambda request, **_: HttpResponse(str(request.user)))
    vars(view).update(attributes)
    return view


urlpatterns = [
    path("formular/<token>/", _public(), name="form"),
    path("entwurf/", _public(posts_allowed=600), name="draft"),
    *product_routes,
]


@pytest.fixture(autouse=True)
def clock():
    with time_machine.travel(datetime(2026, 3, 2, 8, tzinfo=UTC), tick=False) as traveller:
        yield traveller


def sign_in(client, name, password=PASSWORD, url="/anmelden/", **extra):
    return client.post(url, {"username": name, "password": password}, **extra)


def signed_in(user):
    client = Client()
    assert sign_in(client, user.username).status_code == 302
    return client


def shown_key(client):
    page = client.get("/zweiter-faktor/einrichten/").text
    return re.search(r'id="schluessel">([^<]+)', page)[1].replace(" ", "")


def set_up(client):
    key = shown_key(client)
    page = client.post("/zweiter-faktor/einrichten/", {"code": code_of(key), "password": PASSWORD})
    return key, re.findall(r"<li>([\w-]{14})</li>", page.text)


def give(client, code):
    return client.post("/anmelden/code/?next=/kunden/", {"code": code})


@pytest.mark.parametrize("name", ["ida", "niemand"])
def test_five_wrong_passwords_close_a_name_for_a_quarter_of_an_hour(client, clock, name):
    make_user(username="ida")
    assert [sign_in(client, name, "falsch").status_code for _ in range(5)] == [200] * 5
    clock.shift(timedelta(minutes=4))
    refused = sign_in(Client(), name.upper())
    assert (refused.status_code, refused["Retry-After"]) == (429, "660")
    assert "Bitte warten Sie 11 Minuten" in refused.text
    assert sign_in(client, name).status_code == 429
    clock.shift(timedelta(minutes=11))
    assert sign_in(client, name).status_code == (302 if name == "ida" else 200)


def test_one_stranger_does_not_lock_the_owner_out(client):
    user = make_user()
    for _ in range(40):
        sign_in(client, user.username, "falsch", REMOTE_ADDR="192.0.2.1")
    assert sign_in(client, user.username).status_code == 302


def test_changing_the_address_or_the_name_meets_a_limit_too(client):
    by_address = [sign_in(client, "ida", "x", REMOTE_ADDR=f"192.0.2.{n}") for n in range(31)]
    by_name = [sign_in(client, f"name{n}", "x") for n in range(51)]
    assert [response.status_code for response in by_address] == [200] * 30 + [429]
    assert [response.status_code for response in by_name] == [200] * 50 + [429]


def test_a_whole_office_signs_in_from_one_address(client):
    user = make_user()
    assert {sign_in(client, user.username).status_code for _ in range(55)} == {302}


@pytest.mark.parametrize(
    ("proxies", "header", "address"),
    [
        (0, "192.0.2.9", "127.0.0.1"),
        (1, "", "127.0.0.1"),
        (1, "192.0.2.9, 198.51.100.4", "198.51.100.4"),
        (2, "192.0.2.9, 198.51.100.4, 203.0.113.1", "198.51.100.4"),
        (1, "198.51.100.4:51234", "198.51.100.4"),
        (1, "[2001:db8:1:2:3:4:5:6]:443", "2001:db8:1:2::/64"),
        (1, "::ffff:198.51.100.4", "198.51.100.4"),
        (1, "irgendwas", "unknown"),
    ],
)
def test_the_address_is_the_one_that_our_own_proxy_saw(settings, proxies, header, address):
    settings.PROXIES = proxies
    assert client_address(RequestFactory().get("/", HTTP_X_FORWARDED_FOR=header)) == address


def test_a_public_form_is_limited_for_each_address_whatever_its_token(client):
    assert [client.post(f"/formular/{n}/").status_code for n in range(31)] == [200] * 30 + [429]
    assert client.get("/formular/1/").status_code == 200
    assert client.post("/formular/1/", REMOTE_ADDR="192.0.2.1").status_code == 200


def test_drafts_and_gateways_do_not_meet_the_limit_of_forms(client):
    for url in ("/entwurf/", "/gateways/empfang/"):
        assert 429 not in {client.post(url).status_code for _ in range(35)}


def test_django_admin_has_no_door_of_its_own(client, staff):
    assert sign_in(client, staff.username, url="/admin/login/").url.startswith("/anmelden/")
    assert client.get("/admin/").url.startswith("/anmelden/")
    inside = signed_in(staff)
    tries = [sign_in(inside, "chefin", "x", url="/admin/login/").status_code for _ in range(6)]
    assert tries == [200] * 5 + [429]


def test_a_password_alone_opens_nothing_once_the_app_is_set_up(staff, clock):
    key, _ = set_up(signed_in(staff))
    client = signed_in(staff)
    for url in ("/", "/admin/", "/admin/login/", "/passwort/", "/zweiter-faktor/einrichten/"):
        assert client.get(url).url == client.post(url).url == f"/anmelden/code/?next={url}"
    assert client.get("/entwurf/").text == "AnonymousUser"

    assert "schon benutzt" in give(client, code_of(key)).text
    clock.shift(30)
    before = client.session.session_key
    assert give(client, f"{code_of(key)[:3]} {code_of(key)[3:]}").url == "/kunden/"
    assert client.session.session_key != before
    assert client.get("/admin/").status_code == 200
    assert client.get("/admin/otp_totp/totpdevice/").status_code == 404


def test_the_portal_lets_no_member_of_staff_in_and_counts_wrong_passwords(client, staff):
    set_up(signed_in(staff))
    assert "stimmen nicht" in sign_in(client, staff.username, url="/portal/anmelden/").text
    assert client.get("/kunden/").url.startswith("/anmelden/?next=")
    tries = [sign_in(client, "ida@example.org", "x", url="/portal/anmelden/") for _ in range(6)]
    assert [response.status_code for response in tries] == [200] * 5 + [429]


def test_guessing_a_code_for_the_portal_meets_the_limit_of_forms(client):
    tries = [client.post("/portal/freischalten/", {"code": f"AAAA-{n}"}) for n in range(31)]
    assert [response.status_code for response in tries] == [200] * 30 + [429]


def test_one_admin_does_not_become_another_through_django_admin(staff):
    other = make_user(is_superuser=True, is_staff=True)
    set_up(signed_in(other))
    client = signed_in(staff)
    set_up(client)
    sign_in(client, other.username, url="/admin/login/")
    assert client.get("/admin/").url.startswith("/anmelden/code/")


def test_a_recovery_code_works_once_and_is_not_stored(staff):
    _, codes = set_up(signed_in(staff))
    assert len(set(codes)) == 10
    assert not StaticToken.objects.filter(token__in=[*codes, codes[0].replace("-", "")]).exists()
    client = signed_in(staff)
    assert give(client, codes[0].upper()).status_code == 302
    assert give(signed_in(staff), codes[0]).status_code == 200
    assert "nur jetzt" in client.post("/zweiter-faktor/codes/", {"code": codes[1]}).text
    assert give(signed_in(staff), codes[2]).status_code == 200


def test_wrong_codes_count_across_sessions(staff, clock):
    key, _ = set_up(signed_in(staff))
    assert [give(signed_in(staff), "000000").status_code for _ in range(5)] == [200] * 5
    clock.shift(60)
    assert give(signed_in(staff), code_of(key)).status_code == 429


def test_the_code_page_leads_to_no_other_site(staff):
    _, codes = set_up(signed_in(staff))
    url = "/anmelden/code/?next=//fremd.example/"
    assert signed_in(staff).post(url, {"code": codes[0]}).url == "/"


def test_setting_up_takes_the_right_code_and_password(staff):
    client = signed_in(staff)
    key = shown_key(client)
    for typed in ({"code": "1", "password": PASSWORD}, {"code": code_of(key), "password": "x"}):
        assert "stimmt nicht" in client.post("/zweiter-faktor/einrichten/", typed).text
    assert shown_key(client) == key
    assert signed_in(staff).get("/").status_code == 200


def test_an_admin_requires_and_resets_the_factor(office):
    clerk = make_user()
    client = signed_in(clerk)
    office.post("/benutzer/zweiter-faktor/")
    assert client.get("/kunden/").url == "/zweiter-faktor/einrichten/?next=/kunden/"
    old_key, _ = set_up(client)
    assert client.get("/kunden/").status_code == 200

    set_up(office)
    office.post(f"/benutzer/{clerk.pk}/zweiter-faktor/")
    assert client.get("/kunden/").url == "/anmelden/?next=/kunden/"
    client = signed_in(clerk)
    assert client.get("/").url == "/zweiter-faktor/einrichten/?next=/"
    assert shown_key(client) != old_key


def test_the_factor_is_removed_with_a_code_or_from_the_command_line(staff):
    client = signed_in(staff)
    _, codes = set_up(client)
    assert client.post("/zweiter-faktor/entfernen/", {"code": "1"}).status_code == 200
    client.post("/zweiter-faktor/entfernen/", {"code": codes[0]})
    set_up(signed_in(staff))
    call_command("reset_second_factor", staff.username)
    assert signed_in(staff).get("/").status_code == 200


def test_a_session_ends_after_ten_hours_and_is_then_forgotten(staff, clock):
    client = signed_in(staff)
    assert not client.cookies["sessionid"]["max-age"]
    clock.shift(timedelta(hours=9))
    assert client.get("/kunden/").status_code == 200
    clock.shift(timedelta(hours=1, seconds=1))
    assert client.get("/kunden/").status_code == 302
    forget_sign_ins.function(Progress())
    assert not Session.objects.exists() and not Attempts.objects.exists()


def test_private_pages_and_token_links_are_not_passed_on(office):
    for url in ("/kunden/", "/formular/geheim/"):
        response = office.get(url)
        assert "no-store" in response["Cache-Control"]
        assert response["Referrer-Policy"] == "same-origin"
        assert "default-src 'self'" in response["Content-Security-Policy"]
        assert "unsafe" not in response["Content-Security-Policy"]
    assert "noindex" in response["X-Robots-Tag"]
