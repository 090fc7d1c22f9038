"""What becomes of the outbox when the mail server does not play along."""

import pytest
from django.urls import reverse
from django.utils import timezone

from core import registry
from core.jobs import run_pending
from core.jobs.runner import tick
from core.models import Job, MailServer, Message
from core.outbox.replies import Fault, Reply
from core.outbox.sending import MOST_REFUSALS, send_due
from office.maintenance.backup import saving
from tests.core.test_outbox import later, mail, server, states  # noqa: F401
from tests.networks.factories import make_supplier

# ruff: noqa: F811
pytestmark = pytest.mark.django_db


def mails(count, **options):
    return [mail(f"kunde{n}@example.org", **options) for n in range(count)]


@pytest.mark.parametrize(
    ("code", "text", "fault"),
    [
        (550, "5.1.1 <limit@sender.example>: Recipient address rejected", Fault.MESSAGE),
        (550, "5.1.1 User unknown in relay recipient table", Fault.MESSAGE),
        (552, "5.2.2 Mailbox over quota", Fault.MESSAGE),
        (552, "5.3.4 Message size exceeds fixed limit", Fault.MESSAGE),
        (554, "5.7.1 <a@example.org>: Relay access denied", Fault.SERVER),
        (550, "5.4.5 Daily user sending quota exceeded", Fault.SERVER),
        (554, "5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException", Fault.SERVER),
        (450, "Mailbox unavailable. Mail send limit exceeded", Fault.SERVER),
        (553, "5.7.1 Sender address rejected: not owned by user", Fault.SERVER),
        (530, "Must issue a STARTTLS command first", Fault.SERVER),
        (451, "4.7.1 Greylisted", Fault.LATER),
        (554, "Transaction failed", Fault.UNCLEAR),
    ],
)
def test_whose_fault_a_reply_is(code, text, fault):
    assert Reply(code, text).fault(is_to_sender=False) == fault


@pytest.mark.parametrize(
    "reply", ["550 5.4.5 Daily limit exceeded", "554 5.7.1 Relay access denied", "554 Schluss"]
)
def test_a_fault_of_the_server_pauses_the_rest_which_goes_on_by_itself(server, staff, reply):
    server.start()
    server.limit, server.over_limit = 2, reply
    mails(8)
    run_pending()
    assert states() == ["sent"] * 2 + ["waiting"] * 6
    items = [item for find in registry.worklist for item in find(staff, timezone.localdate())]
    [item] = [item for item in items if item.text == "6 E-Mails warten auf den Versand"]
    assert reply in item.detail and "pausiert" in item.detail

    server.limit = 100
    with later(days=1):
        tick(timezone.now())
        Job.objects.exclude(task="core.send_mail").delete()
        run_pending()
    assert len({to[0] for to, _ in server.received}) == len(server.received) == 8


def test_two_mails_that_look_like_the_servers_fault_starve_no_other(server):
    server.start()
    server.refusals = dict.fromkeys(["kunde0@example.org", "kunde1@example.org"], "550 5.7.0 no")
    mails(4)
    for hour in range(3):
        with later(hours=hour):
            send_due()
    assert states() == ["waiting", "waiting", "sent", "sent"]


def test_a_single_unclear_refusal_concerns_its_message(server):
    server.start()
    server.refusals = {"kunde1@example.org": "554 Transaction failed"}
    mails(3)
    send_due()
    assert states() == ["sent", "failed", "sent"]


def test_a_refused_sender_holds_up_no_other_supplier(server):
    server.start()
    refused, other = make_supplier(email="a@example.org"), make_supplier(email="b@example.org")
    server.refusals = {"a@example.org": "550 nein"}
    mails(2, supplier=refused), mails(2, supplier=other)
    assert send_due() == 2
    assert states() == ["waiting", "waiting", "sent", "sent"]
    assert "lehnt den Absender ab (550 nein)" in Message.objects.last().error


def test_a_connection_that_is_used_up_is_opened_anew(server):
    server.start()
    server.per_connection = 2
    mails(5)
    assert send_due() == len(server.received) == 5


def test_the_rate_is_kept_and_a_sign_in_link_goes_first(server, settings):
    server.start()
    settings.EMAIL_PER_HOUR = 2
    mails(4), mail("link@example.org", confidential=True)
    assert send_due() == 2
    assert server.received[0][0] == ["link@example.org"]
    with later(minutes=50):
        assert send_due() == 0
    with later(minutes=61):
        assert send_due() == 2


def test_attempts_end_and_all_can_be_sent_again(server, office):
    server.start()
    server.refusals = dict.fromkeys(["kunde0@example.org", "kunde1@example.org"], "452 full")
    mails(2)
    for attempt in range(MOST_REFUSALS):
        assert states() == ["waiting", "waiting"]
        with later(hours=7 * attempt):
            send_due()
    assert states() == ["failed", "failed"]

    server.refusals = {}
    again = reverse("core:outbox-send-again")
    assert again in office.get(reverse("core:outbox")).text
    office.post(again)
    run_pending()
    assert states() == ["sent", "sent"]


@pytest.mark.parametrize(
    ("setting", "name"),
    [("Wärme Süd <post@example.org>", "Wärme Süd"), ("post@example.org", "Dorfwärme")],
)
def test_the_sender_may_have_a_name(server, settings, setting, name):
    server.start()
    settings.EMAIL_FROM = setting
    mail(supplier=make_supplier(name="Dorfwärme"))
    send_due()
    [sender] = server.received[0][1]["From"].addresses
    assert (sender.display_name, sender.addr_spec) == (name, "post@example.org")


def test_an_invalid_sender_loses_no_mail(server, settings):
    settings.EMAIL_FROM = "Dorfwärme"
    mail()
    send_due()
    assert states() == ["waiting"] and "Absender „Dorfwärme“" in Message.objects.get().error


def test_a_server_entered_in_the_browser_is_tried_before_it_is_kept(server, settings, office):
    settings.EMAIL_URL = ""
    mail()
    host, port = server.server_address
    form = {"host": host, "port": port, "security": "none", "to": "chef@example.org"}
    page = reverse("office:mail-server")
    assert "nicht erreichbar" in office.post(page, form).text
    server.start()
    assert "Verschlüsselung" in office.post(page, form | {"security": "starttls"}).text
    assert not MailServer.objects.exists()

    office.post(page, form)
    run_pending()
    assert [to for to, _ in server.received] == [["chef@example.org"], ["a@example.org"]]
    office.post(reverse("office:mail-server-remove"))
    mail()
    assert send_due() == 0


def test_the_password_is_not_shown_saved_or_sent_elsewhere(office, mailoutbox):
    MailServer.objects.create(pk=1, host="a.invalid", port=587, username="u", password="geheim-1")
    page = reverse("office:mail-server")
    form = {"host": "a.invalid", "security": "ssl", "username": "u", "to": "chef@example.org"}
    assert "geheim-1" not in office.get(page).text
    assert "Kennwort für diesen Zugang" in office.post(page, form | {"host": "b.invalid"}).text
    office.post(page, form)
    assert MailServer.objects.values_list("port", "password").get() == (465, "geheim-1")
    assert MailServer._meta.db_table in saving._LEFT_EMPTY
