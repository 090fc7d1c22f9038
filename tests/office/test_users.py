from core.models import User
from tests.networks.factories import make_supplier


def test_an_admin_of_one_supplier_does_not_run_the_installation(office, client):
    typed = {"username": "ida", "new_password": "lange-warme-leitung", "role": "admin"}
    office.post("/benutzer/neu/", {**typed, "is_active": "on", "suppliers": [make_supplier().pk]})
    assert client.login(username="ida", password="lange-warme-leitung")
    assert client.get("/netze/neu/").status_code == 200
    assert client.get("/benutzer/").status_code == client.get("/admin/").status_code == 403


def test_an_admin_cannot_lock_themselves_out(office, staff):
    typed = {"username": staff.username, "role": "clerk", "is_active": "on"}
    assert "nicht selbst entziehen" in office.post(staff.get_absolute_url(), typed).text
    assert User.objects.get(pk=staff.pk).is_superuser
