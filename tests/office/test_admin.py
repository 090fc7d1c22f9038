"""Django admin keeps the rules of the staff pages."""

import pytest
from django.contrib import admin
from django.forms import ModelChoiceField
from django.test import RequestFactory
from django.urls import reverse

from core.errors import Refused
from core.models import User
from core.rights import Role
from office.staff import save_staff_member
from tests.browsing import open_form
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.customers.mandates import make_mandate
from tests.meters.factories import make_installation
from tests.networks.factories import make_iban, make_network, make_supplier
from tests.portal.factories import make_login


def url(record, page="change", *more):
    name = f"admin:{record._meta.app_label}_{record._meta.model_name}_{page}"
    return reverse(name, args=[record.pk, *more])


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def test_no_stored_record_can_be_handed_to_another_owner(staff):
    request = RequestFactory().get("/")
    request.user, movable = staff, []
    for model, page in admin.site._registry.items():
        if page.has_change_permission(request):
            fields = page.get_form(request, model(pk=1), change=True).base_fields
            movable += [
                f"{model._meta.label}.{name}"
                for name, field in fields.items()
                if isinstance(field, ModelChoiceField) and model is not User
            ]
    assert movable == []


def test_a_network_stays_with_its_supplier_and_no_old_version_is_restored(office):
    network = make_network()
    open_form(office, url(network)).send(name="Nord", supplier=make_supplier().pk)
    assert (fresh(network).name, fresh(network).supplier) == ("Nord", network.supplier)
    first = network.history.earliest().pk
    assert office.post(url(network, "simple_history", first), {"name": "Alt"}).status_code == 403


def test_a_mandate_stays_with_its_customer_and_a_new_account_is_told_to_the_bank(office):
    mandate, iban = make_mandate(make_contract()), make_iban(4711)
    open_form(office, url(mandate)).send(iban=iban, customer=make_customer().pk, state="revoked")
    stored = fresh(mandate)
    assert (stored.iban, stored.account_changed) == (iban, True)
    assert (stored.customer_id, stored.state) == (mandate.customer_id, "active")
    assert office.post(url(mandate, "delete"), {"post": "yes"}).status_code == 403


def test_an_operations_refusal_shows_at_the_form(office):
    customer, meter = make_customer(), make_installation().meter
    page = open_form(office, url(customer)).send(delivery="email", email="e@example.org")
    assert "nur mit seiner Einwilligung" in page.text and fresh(customer).delivery == "post"
    page = open_form(office, url(meter)).send(retired_on="01012026")
    assert "noch eingebaut" in page.text and fresh(meter).retired_on is None


@pytest.mark.parametrize(
    "change", [{"is_active": None}, {"role": Role.CLERK}, {"all_suppliers": None}]
)
def test_an_admin_cannot_lock_themselves_out(office, staff, change):
    assert "nicht selbst entziehen" in open_form(office, url(staff)).send(**change).text
    assert fresh(staff).is_superuser and fresh(staff).is_active


def test_nor_delete_themselves_or_switch_their_password_off(office, staff):
    assert office.post(url(staff, "delete"), {"post": "yes"}).status_code == 403
    password = reverse("admin:auth_user_password_change", args=[staff.pk])
    page = office.post(password, {"usable_password": "false", "unset-password": "1"})
    assert "nicht mehr herein" in page.text


def test_of_two_admins_who_demote_each_other_one_remains(staff):
    other = make_user(role=Role.ADMIN, is_superuser=True)
    other.role = staff.role = Role.CLERK
    save_staff_member(other, actor=staff)
    with pytest.raises(Refused, match="letzte Benutzer"):
        save_staff_member(staff, actor=other)


def test_rights_follow_from_the_role_and_a_portal_login_never_gets_any(office):
    clerk, login = make_user(role=Role.CLERK), make_login(make_customer())
    for user in (clerk, login):
        saved = open_form(office, url(user)).send(is_superuser="on", first_name="Uta")
        assert saved.status_code == 302 and not fresh(user).is_superuser
    for user in (clerk, login):
        open_form(office, url(user)).send(role=Role.ADMIN, all_suppliers="on")
    assert fresh(clerk).is_superuser and fresh(login).role == Role.CUSTOMER
