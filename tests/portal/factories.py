import re
from io import BytesIO

from django.test import Client
from django.utils import timezone
from PIL import Image

from core.models import Message
from core.rights import Role
from portal.models import Access
from tests.core.factories import make_user
from workflows.requests.models import CustomerRequest
from workflows.requests.operations import NewRequest, file_request


def make_login(*customers, **overrides):
    """A portal login for these customers, with each of their suppliers."""
    user = make_user(suppliers=[], role=Role.CUSTOMER, **overrides)
    for customer in customers:
        for supplier in customer.suppliers.all():
            Access.objects.create(
                user=user, customer=customer, supplier=supplier, granted_at=timezone.now()
            )
    return user


def signed_in(*customers, **overrides):
    client = Client()
    client.user = make_login(*customers, **overrides)
    client.force_login(client.user)
    return client


def make_request(contract, /, kind=CustomerRequest.Kind.MESSAGE, **overrides):
    values = {"supplier": contract.supplier, "contract": contract, "sender_name": "Erika Muster"}
    return file_request(NewRequest(kind=kind, **values | overrides), now=timezone.now(), actor=None)


def make_photo(size=(64, 48), **options):
    saved = BytesIO()
    Image.new("RGB", size, "grey").save(saved, "JPEG", **options)
    return saved.getvalue()


def mailed_path(to):
    """The path of the link in the latest mail to this address."""
    return re.search(r"https?://[^/]+(/\S+)", Message.objects.filter(email=to).first().body)[1]


def code_in(text):
    return re.search(r"\w{4}-\w{4}-\w{4}-\w{4}", text)[0]


def words(response):
    """The page's text without tags, on one line."""
    return " ".join(re.sub(r"<[^>]+>", " ", response.text).split())
