import pytest

from core import documents
from core.errors import Refused
from core.models import Message
from core.outbox.operations import send_by_post, supersede
from customers.delivery import deliver
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db


def test_a_superseded_letter_stays_in_the_house_unless_it_has_left():
    customer, supplier = make_customer(), make_supplier()
    for key in ("printed", "waiting", "other"):
        file = documents.store(
            customer, content=b"x", filename="a.txt", title=key, kind="test", for_customer=True
        )
        deliver(customer, file, supplier=supplier, key=key, subject=key, by_post=True)
    Message.objects.filter(key="printed").update(state=Message.State.PRINTED)
    [withdrawn] = supersede(Message.objects.exclude(key="other"), "Ein neuer Plan gilt.")
    assert set(Message.objects.values_list("key", "state", "document__for_customer")) == {
        ("printed", "printed", True),
        ("waiting", "withdrawn", False),
        ("other", "waiting", True),
    }
    with pytest.raises(Refused, match=r"überholt.*Ein neuer Plan gilt"):
        send_by_post(withdrawn, actor=None)
