from datetime import timedelta

import pytest
import time_machine
from django.core.files.storage import default_storage
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from core import documents, pdf, registry
from core.errors import Refused
from core.jobs import run_pending
from core.models import Document, Message, PrintBatch
from core.outbox import printing
from core.outbox.operations import Outgoing, queue, queue_mail
from core.outbox.sending import send_due
from core.rights import Role
from customers.delivery import deliver, send_letter
from heatcrm._environment import mail_server
from tests.core.factories import make_user
from tests.core.mail_server import MailServer
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db


@pytest.fixture
def server(settings):
    server = MailServer()
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
    settings.EMAIL_URL = f"smtp://{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    yield server
    server.close()


@pytest.fixture
def supplier():
    return make_supplier()


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def mail(to="a@example.org", **options):
    queue_mail(**{"to": to, "subject": "Grüße", "body": "Guten Tag", **options})
    return Message.objects.first()


def letter(supplier, words="Brief", pages=1, **customer):
    owner = make_customer(**customer)
    content = pdf.render(f'<p class="new-page">{words}</p>' * pages)
    document = documents.store(owner, content=content, filename="b.pdf", title=words, kind="letter")
    deliver(owner, document, supplier=supplier, key=f"letter:{owner.pk}", subject=words)
    return Message.objects.get(document=document)


def states():
    return list(Message.objects.order_by("pk").values_list("state", flat=True))


def work(user):
    return [item.text for make in registry.worklist for item in make(user, timezone.localdate())]


@pytest.mark.parametrize(
    ("customer", "channel"),
    [
        ({"delivery": "email", "email_consent_on": "2025-01-01"}, "email"),
        ({"delivery": "email"}, "print"),
        ({"delivery": "email", "kind": "business"}, "email"),
        ({"delivery": "post", "email_consent_on": "2025-01-01"}, "print"),
        ({"delivery": "email", "kind": "business", "email": ""}, "print"),
    ],
)
def test_the_way_follows_choice_and_consent(supplier, customer, channel):
    assert letter(supplier, **{"email": "k@example.org", **customer}).channel == channel


def test_a_mail_carries_its_document_and_the_suppliers_name(server, supplier):
    server.start()
    message = letter(supplier, delivery="email", kind="business", email="k@example.org")
    run_pending()
    [(recipients, received)] = server.received
    assert recipients == ["k@example.org"]
    assert received["From"].addresses[0].display_name == supplier.name
    assert received["Reply-To"] == supplier.email
    assert next(received.iter_attachments()).get_content() == documents.read(message.document)
    assert states() == ["sent"]
    assert send_due() == 0


def test_a_key_is_queued_once_in_few_queries(django_assert_max_num_queries):
    items = [Outgoing(key=f"k{n % 40}", subject="S", email="a@example.org") for n in range(80)]
    with django_assert_max_num_queries(6):
        assert queue(items) == 40
    assert queue(items) == 0
    assert Message.objects.count() == 40


def test_a_mail_without_address_is_refused():
    with pytest.raises(Refused, match="fehlt die E-Mail-Adresse"):
        mail(to=" ")


@pytest.mark.real_pdfs
def test_a_letter_sent_twice_is_one_letter(supplier):
    customer = make_customer()
    options = {"customer": customer, "supplier": supplier, "key": "k", "kind": "letter"}
    first, second = (
        send_letter(customer, "core/pdf/letter.html", {}, subject=s, day=timezone.now(), **options)
        for s in ("Erster / Brief", "Zweiter")
    )
    assert first == second == Document.objects.get()
    assert "Erster / Brief" in pdf.text(documents.read(first))


def test_a_dead_server_loses_nothing(server, staff):
    mail(), mail()
    for day in range(30):
        with later(days=day):
            assert send_due() == 0
    assert states() == ["waiting", "waiting"]
    assert Message.objects.first().attempts == 30
    assert "nicht erreichbar" in Message.objects.first().error
    assert "2 E-Mails warten auf den Versand" in work(staff)
    server.start()
    with later(days=30):
        assert send_due() == 2
    assert len(server.received) == 2


def test_a_server_that_dies_midway_gets_the_rest_later(server, office):
    server.start()
    server.dies_after = 1
    for name in "abc":
        mail(f"{name}@example.org")
    run_pending()
    assert states() == ["sent", "waiting", "waiting"]
    server.dies_after = None
    office.post(reverse("core:outbox-retry"))
    run_pending()
    assert sorted(to[0][0] for to, _ in server.received) == ["a", "b", "c"]


def test_refused_addresses_stop_no_other_and_can_be_corrected(server, office, staff):
    server.start()
    server.refusals = {"weg@example.org": "550 unknown", "voll@example.org": "452 full"}
    wrong, _, _ = mail("weg@example.org"), mail("voll@example.org"), mail()
    run_pending()
    assert states() == ["failed", "waiting", "sent"]
    assert "550 unknown" in office.get(wrong.get_absolute_url()).text
    assert "1 Nachricht ist nicht zustellbar" in work(staff)
    office.post(reverse("core:message-send", args=[wrong.pk]), {"email": "da@example.org"})
    run_pending()
    assert states() == ["sent", "waiting", "sent"]
    assert server.received[-1][0] == ["da@example.org"]


def test_users_text_adds_no_header_and_no_recipient(server):
    server.start()
    supplier = make_supplier(name='Wärme "Süd",\r\nCc: c@example.org')
    mail(subject="Rechnung\r\nBcc: b@example.org", supplier=supplier)
    mail("a@example.org, b@example.org")
    send_due()
    [(recipients, received)] = server.received
    assert recipients == ["a@example.org"]
    assert received["Bcc"] is received["Cc"] is None
    assert len(received["From"].addresses) == 1
    assert received["Subject"] == "Rechnung Bcc: b@example.org"
    assert states() == ["sent", "failed"]


def test_without_a_server_mail_stays_readable(office, mailoutbox):
    message = mail(body="<b>Hallo</b>")
    assert (send_due(), mailoutbox, states()) == (0, [], ["waiting"])
    assert "&lt;b&gt;Hallo" in office.get(message.get_absolute_url()).text
    assert "kein Mailserver" in office.get(reverse("core:outbox")).text


def test_a_sign_in_link_is_hidden_from_clerks_and_erased_once_sent(server, office, client):
    message = mail(body="/einladung/geheim", confidential=True)
    client.force_login(make_user())
    assert "geheim" in office.get(message.get_absolute_url()).text
    assert "geheim" not in client.get(message.get_absolute_url()).text
    diverted = client.post(
        reverse("core:message-send", args=[message.pk]), {"email": "x@example.org"}
    )
    assert "nur an seine Adresse" in diverted.text
    server.start()
    send_due()
    assert "geheim" in server.received[0][1].get_content()
    assert Message.objects.get().body == ""


@pytest.mark.real_pdfs
def test_waiting_letters_become_one_pdf_once(office, supplier):
    letter(supplier, "Anton"), letter(supplier, "Berta", pages=2), letter(supplier, "Cäsar")
    other = letter(make_supplier(), "Fremd")
    form = {"supplier": supplier.pk, "duplex": "on"}
    assert office.post(reverse("core:print-batch-new"), form, follow=True).status_code == 200
    run_pending()
    content = documents.read(PrintBatch.objects.get().document)
    assert pdf.page_count(content) == 6
    words = [word for word in pdf.text(content).split() if word[0] in "ABCF"]
    assert words == ["Anton", "Berta", "Berta", "Cäsar"]
    assert list(printing.waiting_letters()) == [other]
    assert "wartet kein Brief" in office.post(reverse("core:print-batch-new"), form).text


def test_a_damaged_letter_leaves_its_batch(supplier, monkeypatch):
    monkeypatch.setattr(printing, "MOST_LETTERS", 2)
    lost, *_ = [letter(supplier) for _ in range(3)]
    default_storage.delete(lost.document.file.name)
    printing.start_batches(supplier.pk, duplex=False, actor=None)
    run_pending()
    assert states() == ["failed", "printed", "printed"]
    assert [batch.letters for batch in PrintBatch.objects.all()] == [1, 1]


def test_a_mail_can_go_by_post_or_be_withdrawn(office, supplier):
    message = letter(supplier, delivery="email", kind="business", email="k@example.org")
    office.post(reverse("core:message-post", args=[message.pk]))
    assert list(printing.waiting_letters()) == [message]
    office.post(reverse("core:message-withdraw", args=[message.pk]))
    assert states() == ["withdrawn"]


def test_staff_reach_only_their_suppliers_post(supplier):
    message, client = letter(supplier, "Fremdbrief"), Client()
    client.force_login(make_user(role=Role.ADMIN, suppliers=[make_supplier()]))
    assert "Fremdbrief" not in client.get(reverse("core:outbox")).text
    assert client.get(message.get_absolute_url()).status_code == 404
    client.post(reverse("core:print-batch-new"), {"supplier": supplier.pk})
    assert states() == ["waiting"]


def test_the_mail_server_is_read_from_its_url():
    parsed = mail_server("smtp+tls://post%40werk:p%2Fw@mail.example.org")
    assert parsed == ("smtp+tls", "mail.example.org", 587, "post@werk", "p/w")
    with pytest.raises(SystemExit, match="EMAIL_URL"):
        mail_server("mail.example.org:25")
