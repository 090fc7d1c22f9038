from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from core import documents, pdf
from core.jobs import run_pending
from core.models import Message, User
from core.rights import Role
from portal.accounts import codes, invitations, logins
from portal.models import Access, Invitation
from tests.billing.factories import make_billable
from tests.core.factories import PASSWORD, make_user
from tests.portal.factories import code_in, mailed_path, make_login, signed_in, words

NEW = "ofen-aus-leitung-an"


def invite(contract, email="erika@example.org"):
    invitation = invitations.invite(
        contract.customer, contract.supplier, email=email, now=timezone.now(), actor=None
    )
    return invitation, code_in(Message.objects.get(key=invitation.message_key).body)


def activate(client, code, **more):
    entered = client.post("/portal/freischalten/", {"code": code})
    assert entered.url == "/portal/freischalten/passwort/"
    return client.post(entered.url, {"password": NEW, "repeated": NEW, **more}, follow=True)


def signs_in(name, password):
    data = {"username": name, "password": password}
    return Client().post("/portal/anmelden/", data).status_code == 302


def test_an_invitation_by_mail_opens_a_login_once(office, client, contract):
    data = {"way": "email", "email": "Erika@Example.org", "supplier": contract.supplier.pk}
    office.post(reverse("portal:invite", args=[contract.customer_id]), data)
    mail = Message.objects.get(email="erika@example.org")
    code = code_in(mail.body)
    assert mail.confidential
    assert code.replace("-", "") not in str(Invitation.objects.values().get()).replace("-", "")
    assert code in client.get(mailed_path("erika@example.org")).text

    assert contract.number in activate(client, code.lower().replace("-", " ")).text

    assert User.objects.get(username="erika@example.org").role == Role.CUSTOMER
    assert signs_in("ERIKA@example.org", NEW)
    assert "schon eingelöst" in Client().post("/portal/freischalten/", {"code": code}).text


@pytest.mark.real_pdfs
def test_a_letters_code_gives_the_customer_number_and_mail_counts_once_confirmed(client, contract):
    invitations.invite(contract.customer, contract.supplier, now=timezone.now(), actor=None)
    letter = Message.objects.get(channel="print").document
    assert not letter.for_customer
    activate(client, code_in(pdf.text(documents.read(letter))), email="neu@example.org")
    assert signs_in(contract.customer.number, NEW)
    assert not signs_in("neu@example.org", NEW)

    link = mailed_path("neu@example.org")
    assert "abgelaufen" in signed_in().post(link).text
    client.post(link)
    assert signs_in("neu@example.org", NEW)
    assert "abgelaufen" in client.post(link).text


@pytest.mark.parametrize("fate", ["expired", "revoked", "replaced", "mistyped"])
def test_a_dead_code_opens_nothing(client, office, contract, clock, fate):
    invitation, code = invite(contract)
    if fate == "expired":
        clock.shift(timedelta(days=14, minutes=1))
    elif fate == "revoked":
        office.post(reverse("portal:invitation-revoke", args=[invitation.pk]))
        assert Message.objects.get(key=invitation.message_key).state == "withdrawn"
    elif fate == "replaced":
        invite(contract)
    else:
        code = code[::-1]
    assert "falsch, abgelaufen" in client.post("/portal/freischalten/", {"code": code}).text
    assert client.get("/portal/freischalten/passwort/").url == "/portal/freischalten/"


def test_a_weak_password_does_not_spend_the_code(client, contract):
    _, code = invite(contract)
    assert "zu kurz" in activate(client, code, password="kurz", repeated="kurz").text
    assert "nicht gleich" in activate(client, code, repeated="anders-getippt-1").text
    assert contract.number in activate(client, code).text


def test_an_invitation_never_sets_the_password_of_an_existing_login(client, contract):
    user = make_login(username="erika@example.org", email="erika@example.org")
    _, code = invite(contract)
    assert "/portal/anmelden/" in client.post("/portal/freischalten/", {"code": code}).url
    client.post("/portal/freischalten/passwort/", {"password": NEW, "repeated": NEW})
    assert not signs_in(user.username, NEW)

    next_page = client.post("/portal/anmelden/", {"username": user.email, "password": PASSWORD})
    assert contract.number in client.post(next_page.url, follow=True).text


def test_a_staff_member_with_the_invited_name_keeps_their_account(client, contract):
    clerk = make_user(username="erika@example.org", email="erika@example.org")
    activate(client, invite(contract)[1])
    assert Access.objects.get().user != clerk
    assert signs_in("erika@example.org", NEW)


def test_a_property_manager_collects_customers_and_loses_one(office, portal, contract):
    second, third = make_billable(like=contract), make_billable(like=contract)
    elsewhere = make_billable()
    _, code = invite(second, "haus@example.org")
    for other in (third, elsewhere):
        invite(other, "haus@example.org")

    home = portal.post(reverse("portal:add-code"), {"code": code}, follow=True)
    assert {card[0] for card in home.context["cards"]} == {contract, second, third}

    access = Access.objects.get(customer=second.customer)
    assert str(access.user.username) in office.get(second.customer.get_absolute_url()).text
    office.post(reverse("portal:access-revoke", args=[access.pk]))
    assert portal.get(reverse("portal:contract", args=[second.pk])).status_code == 404
    assert portal.get(reverse("portal:contract", args=[third.pk])).status_code == 200


def test_one_code_is_spent_once_even_if_two_had_checked_it(contract):
    digest = codes.digest_of(invite(contract)[1])
    invitation = logins.find_invitation(digest, timezone.now())
    logins.redeem(make_login(), digest, now=timezone.now())
    with pytest.raises(logins.UnusableCode):
        logins._spend(invitation, timezone.now())


def test_inviting_many_leaves_out_those_who_have_a_way_in(office, portal, contract):
    by_mail, by_post, invited = (make_billable(like=contract) for _ in range(3))
    make_billable()
    by_mail.customer.email = "post@example.org"
    by_mail.customer.save()
    invite(invited)
    data = {"supplier": contract.supplier.pk, "way": "best"}

    office.post(reverse("portal:invite-all"), data)
    run_pending()

    assert set(Invitation.objects.values_list("customer", "email")) == {
        (by_mail.customer_id, "post@example.org"),
        (by_post.customer_id, ""),
        (invited.customer_id, "erika@example.org"),
    }
    assert "niemand mehr" in office.post(reverse("portal:invite-all"), data).text


def test_a_forgotten_password_is_reset_by_a_link_that_works_once(client, portal):
    for _ in range(2):
        client.post("/portal/passwort-vergessen/", {"name": "Erika@example.org "})
    assert Message.objects.get().confidential
    link = mailed_path("erika@example.org")

    client.post(client.get(link).url, {"new_password1": NEW, "new_password2": NEW})

    assert signs_in("erika@example.org", NEW)
    assert portal.get("/portal/").status_code == 302
    assert "abgelaufen" in Client().get(link, follow=True).text


def test_no_form_tells_whether_a_login_exists(portal):
    make_user(username="buero", email="buero@example.org")
    names = ["erika@example.org", "niemand@example.org", "buero@example.org", "buero"]

    def answers(path, data):
        return {words(Client().post(path, data(name), follow=True)) for name in names}

    assert len(answers("/portal/passwort-vergessen/", lambda name: {"name": name})) == 1
    assert [mail.email for mail in Message.objects.all()] == ["erika@example.org"]
    assert len(answers("/portal/anmelden/", lambda name: {"username": name, "password": "x"})) == 1
    assert not signs_in("buero", PASSWORD)


def test_changing_the_logins_address_takes_the_password(portal):
    url = reverse("portal:email")
    assert "stimmt nicht" in portal.post(url, {"email": "b@example.org", "password": "x"}).text
    assert not Message.objects.exists()
    portal.post(url, {"email": "b@example.org", "password": PASSWORD})
    portal.post(mailed_path("b@example.org"))
    assert signs_in("b@example.org", PASSWORD)


def test_everybody_is_led_to_their_own_door(client, portal, contract):
    for path in ("/", "/anmelden/", "/admin/", contract.get_absolute_url()):
        assert portal.get(path).url == "/portal/"
    assert portal.post(reverse("contracts:notice", args=[contract.pk])).status_code == 403
    assert client.get("/portal/rechnungen/").url == "/portal/anmelden/?next=/portal/rechnungen/"

    data = {"username": portal.user.username, "password": PASSWORD}
    assert contract.number in client.post("/anmelden/", data, follow=True).text
    farewell = client.post("/portal/abmelden/", follow=True)
    assert farewell.context["supplier"] == contract.supplier
    assert client.get("/portal/").status_code == 302
