import pytest
from django.http import HttpResponse
from django.urls import path

from core import documents
from core.models import AuditEntry
from core.rights import Role
from heatcrm.urls import urlpatterns as product_routes
from tests.core.factories import PASSWORD, make_user
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db

urlpatterns = [path("vergessen/", lambda request: HttpResponse("offen")), *product_routes]


@pytest.mark.urls(__name__)
def test_a_view_that_names_no_right_is_closed_even_to_an_admin(client, office):
    assert client.get("/vergessen/").status_code == 302
    assert office.get("/vergessen/").status_code == 403


def test_signing_in_is_recorded(client):
    user = make_user()
    response = client.post("/anmelden/", {"username": user.username, "password": PASSWORD})
    assert response.url == "/"
    assert AuditEntry.objects.get().actor == user


def test_a_reader_sees_no_button_that_would_be_refused(client):
    customer = make_customer()
    client.force_login(make_user(role=Role.READ_ONLY))
    assert "Bearbeiten" not in client.get(customer.get_absolute_url()).text
    assert client.post(f"/kunden/{customer.pk}/bearbeiten/").status_code == 403


def test_staff_see_only_their_suppliers_records_and_files(client):
    ours, theirs = make_supplier(), make_supplier()
    shared = make_customer(name="Familie Beide", suppliers=[ours, theirs])
    other = make_customer(name="Familie Fremd", suppliers=[theirs])
    file = documents.store(other, content=b"x", filename="a.txt", title="Brief", kind="upload")
    client.force_login(make_user(suppliers=[ours]))

    for url in ("/kunden/", "/kunden/?export=csv"):
        text = client.get(url).getvalue().decode()
        assert (text.count("Familie Beide"), text.count("Familie Fremd")) == (1, 0)
    assert client.get("/suche/", {"q": "Familie"}).url == shared.get_absolute_url()
    assert client.get(other.get_absolute_url()).status_code == 404
    assert client.get(file.get_absolute_url()).status_code == 404
