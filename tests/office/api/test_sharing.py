"""Several suppliers with their tokens, and several programs at one customer."""

from django.urls import reverse

from core.rights import Role
from customers.models import Customer
from tests.core.factories import make_user
from tests.networks.factories import make_supplier
from tests.office.api.factories import make_caller


def test_an_admin_of_one_supplier_meets_no_token_that_reaches_further(client, db):
    own, other = make_supplier(), make_supplier()
    wide, narrow = make_caller(own, other, name="Alle").token, make_caller(own).token
    client.force_login(make_user(role=Role.ADMIN, suppliers=[own]))
    listed = client.get(reverse("office:api-tokens")).text
    assert narrow.hint in listed and wide.hint not in listed
    assert client.get(wide.get_absolute_url()).status_code == 404
    for token, status in ((wide, 404), (narrow, 302)):
        assert (
            client.post(reverse("office:api-token-revoke", args=[token.pk])).status_code == status
        )


def test_a_patch_with_an_etag_writes_only_what_its_caller_changed(api, contract):
    path, stored = (
        f"customers/{contract.customer_id}",
        Customer.objects.values_list("phone", "city"),
    )
    read = api(path)
    whole = {k: v for k, v in read.json().items() if k not in ("id", "suppliers")}
    stale = {"method": "PATCH", "headers": {"If-Match": read["ETag"]}}
    api(path, {"phone": "2"}, "PATCH")
    assert api(path, whole | {"city": "Bach"}, **stale).status_code == 200
    assert stored.get() == ("2", "Bach")
    conflict = api(path, {"phone": "3", "city": "Bach"}, **stale)
    assert (conflict.status_code, conflict.json()["errors"][0]["field"]) == (409, "phone")
    assert api(path, {"phone": "3"}, "PATCH", {"If-Match": '"1"'}).status_code == 409
    assert stored.get() == ("2", "Bach")
