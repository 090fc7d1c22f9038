"""Letters that staff write themselves."""

from datetime import date
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pypdf import PdfWriter

from billing.account.operations import book_opening_balances
from billing.instalments.operations import take_over_plans
from core import documents, pdf, registry
from core.errors import Refused
from core.jobs import run_pending
from core.models import Message
from core.rights import Role
from customers.models import Estate
from tests.billing.factories import make_billable
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from workflows.letters import audiences, operations, placeholders, queries
from workflows.letters.models import Letter, LetterTemplate
from workflows.letters.placeholders import Placeholder

TODAY = date(2026, 12, 21)
NEW = "workflows:letter-new"


def url(name, letter):
    return reverse(f"workflows:letter-{name}", args=[letter.pk])


def write(client, query, text="wir kommen morgen.", **fields):
    """Fills in the form and returns the preview."""
    data = {"subject": "Termin", "text": text, **fields}
    response = client.post(reverse(NEW, query=query), data, follow=True)
    assert response.status_code == 200
    return response.text.replace("\xa0", " ")


def send(client, **fields):
    response = client.post(url("send", Letter.objects.latest("pk")), fields, follow=True)
    run_pending()
    return response.text


def network_of(count):
    first = make_contract()
    tariff = first.conditions.get().tariff
    return [first, *(make_contract(tariff=tariff) for _ in range(count - 1))]


def to_network(contract):
    return {"network": contract.supply_point.network_id}


def test_only_known_placeholders_are_filled_and_only_once():
    values = {Placeholder.NAME: "{Vertrag} & Co", Placeholder.CONTRACT: "V-1"}
    text = "{Name}, {{ vertrag }}: {{ 7*7 }} {% now 'Y' %} {Name.__class__} {0} %s"
    assert placeholders.fill(text, values) == (
        "{Vertrag} & Co, V-1: {{ 7*7 }} {% now 'Y' %} {Name.__class__} {0} %s"
    )
    with pytest.raises(Refused, match=r"\{Kundenummer\} und \{Hund\}. Meinen Sie \{Kundennummer\}"):
        placeholders.check("{Kundenummer} {Name} {Hund}")


@pytest.mark.parametrize(
    ("text", "greets", "closes"),
    [
        ("Sehr geehrte Frau Muster,\n\nes ist so.\n\nViele Grüße\nIhr Werk", True, True),
        ("Liebe Mitglieder!\nEs ist so.", True, False),
        ("liebe Gewohnheiten ändern sich. Wir begrüßen das.", False, False),
    ],
)
def test_a_pasted_letter_keeps_its_own_greeting_and_closing(text, greets, closes):
    wording = placeholders.wording("", text, {})
    assert (wording.has_greeting, wording.has_closing) == (greets, closes)


@pytest.mark.real_pdfs
def test_a_letter_to_a_customer_with_attachment_and_template(office):
    customer = make_customer(delivery="email", email="e@example.org", email_consent_on=TODAY)
    contract = make_billable(customer=customer)
    take_over_plans({contract.pk: 120}, today=TODAY, actor=None)
    book_opening_balances({contract.pk: 80}, day=date(2026, 1, 5), actor=None)
    leaflet, writer = BytesIO(), PdfWriter()
    writer.add_blank_page(595, 842)
    writer.write(leaflet)
    text = "<b>{Vertrag}</b> {{ 7*7 }}: {Leistung}, {Abschlag}, {Rückstand}, {Zähler}"
    filled = (
        f"<b>{contract.number}</b> {{{{ 7*7 }}}}: 10 kW, 120,00 €, 80,00 €, "
        f"{contract.installation.meter.number}"
    )
    upload = SimpleUploadedFile("Merkblatt.pdf", leaflet.getvalue())
    query = {"customer": customer.pk, "next": customer.get_absolute_url()}
    page = write(office, query, text, attachment=upload, save_as="Termin")
    assert "&lt;b&gt;" in page and "1 per E-Mail" in page and not Message.objects.exists()
    letter = Letter.objects.get()
    assert filled in pdf.text(office.get(url("sample", letter)).getvalue())

    for _ in range(2):
        office.post(url("send", letter))
    message = Message.objects.get()
    content = documents.read(message.document)
    assert filled in pdf.text(content) and pdf.page_count(content) == 2
    assert filled in message.body.replace("\xa0", " ") and message.email == "e@example.org"
    assert message.document.owner == contract and message.document.for_customer

    again = {"contract": contract.pk, "template": LetterTemplate.objects.get().pk}
    assert "{Rückstand}, {Zähler}" in office.get(reverse(NEW, query=again)).text
    assert "gibt es schon" in write(office, again, "anders", save_as="Termin")
    assert Letter.objects.count() == 1


def test_bad_input_saves_nothing(office):
    query = {"contract": make_contract().pk}
    assert "gibt es nicht: {Hund}" in write(office, query, "{Hund}")
    broken = SimpleUploadedFile("a.pdf", b"%PDF-1.7 kaputt")
    assert "kein lesbares PDF" in write(office, query, attachment=broken, save_as="A")
    assert "genau eines" in write(office, {})
    assert not Letter.objects.exists() and not LetterTemplate.objects.exists()


def test_an_empty_placeholder_is_named_and_goes_to_nobody(office):
    paying, other = network_of(2)
    take_over_plans({paying.pk: 120}, today=TODAY, actor=None)
    named = f"{{Abschlag}} ist leer für {other.customer} ({other.customer.number})."
    assert named in write(office, to_network(paying), "{Abschlag}")
    assert named in send(office) and not Message.objects.exists()
    assert "1 von 2 Empfängern ausgelassen" in send(office, leave_out="on")
    assert Message.objects.get().customer_id == paying.customer_id


@pytest.mark.parametrize(("text", "count"), [("{Name}", 1), ("{Abnahmestelle}", 2)])
def test_a_customer_gets_one_letter_unless_it_is_about_a_contract(office, text, count):
    first = make_contract()
    tariff = first.conditions.get().tariff
    make_contract(tariff=tariff, customer=first.customer)
    make_contract(tariff=tariff, supply_end=date(2025, 6, 30))
    make_contract()
    assert f"<h2>{count} Brief" in write(office, {"tariff": tariff.pk}, text)
    send(office)
    assert [message.customer_id for message in Message.objects.all()] == [first.customer_id] * count


def test_a_filtered_list_is_written_to_as_it_was_when_drafted(office):
    contracts = network_of(3)
    for contract in contracts[:2]:
        contract.customer.kind = "business"
        contract.customer.save()
    address = reverse("customers:customers", query={"kind": "business"})
    assert reverse(NEW, query={"list": address}) in office.get(address).text
    assert "<h2>2 Briefe" in write(office, {"list": address})
    contracts[2].customer.kind = "business"
    contracts[2].customer.save()
    send(office)
    written_to = set(Message.objects.values_list("customer_id", flat=True))
    assert written_to == {contract.customer_id for contract in contracts[:2]}


def test_nobody_writes_to_another_suppliers_customers(office):
    own, foreign = make_contract(), make_contract()
    clerk = Client()
    clerk.force_login(make_user(role=Role.CLERK, suppliers=[own.supplier]))
    for query in ({"contract": foreign.pk}, {"list": "/nirgends/"}, {"customer": "x"}):
        assert clerk.get(reverse(NEW, query=query)).status_code == 404
    everybody = {"list": reverse("contracts:contracts")}
    write(clerk, everybody)
    assert Letter.objects.get().addressees.get().contract == own
    assert "Bitte wählen Sie den Absender" in write(office, everybody)
    assert "<h2>1 Brief" in write(office, everybody, supplier=foreign.supplier.pk)


def test_the_outbox_holds_for_the_dead_and_readdresses_for_the_insolvent(office):
    dead, insolvent = (contract.customer for contract in network_of(2))
    agent = {
        "role": "executor",
        "name": "RA Kühl",
        "street": "Am Gericht 1",
        "postcode": "01234",
        "city": "Stadt",
    }
    for customer, kind, more in ((dead, "death", {}), (insolvent, "insolvency", agent)):
        customer.estate = Estate.objects.create(
            customer=customer, kind=kind, day=TODAY, recorded_on=TODAY, **more
        )
        customer.save()
    page = write(office, to_network(dead.contracts.get()))
    assert "1 angehalten" in page and "darunter 1 an Erben oder Verwalter" in page
    send(office)
    assert Message.objects.get(customer_id=dead.pk).state == "held"
    assert "RA Kühl" in Message.objects.get(customer_id=insolvent.pk).address


def test_a_job_that_broke_off_goes_on_without_doubles(office, staff, monkeypatch):
    contracts = network_of(5)
    write(office, to_network(contracts[0]))
    letter, real = Letter.objects.get(), operations.send_letter

    def dying_after_the_third(*args, **kwargs):
        real(*args, **kwargs)
        assert Message.objects.count() < 3

    with monkeypatch.context() as patch:
        patch.setattr(operations, "send_letter", dying_after_the_third)
        assert "0 von 5 Briefen sind erstellt" in send(office)
    assert "Nach 2 von 5 Briefen abgebrochen" in office.get(letter.get_absolute_url()).text
    urls = [item.url for source in registry.worklist for item in source(staff, TODAY)]
    assert url("resume", letter) in urls
    office.post(url("resume", letter))
    run_pending()
    written_to = sorted(Message.objects.values_list("customer_id", flat=True))
    assert written_to == [contract.customer_id for contract in contracts]
    assert "5 Briefe drucken" in office.get(letter.get_absolute_url()).text


def test_stopping_withdraws_what_has_not_left(office):
    write(office, to_network(network_of(4)[0]))
    send(office)
    Message.objects.filter(pk=Message.objects.first().pk).update(state="printed")
    assert (
        "3 Briefe zurückgezogen" in office.post(url("stop", Letter.objects.get()), follow=True).text
    )


def test_a_text_that_changed_after_the_preview_is_not_sent(office):
    write(office, {"contract": make_contract().pk})
    letter = Letter.objects.get()
    read = office.get(url("send", letter)).context["form"].initial["read"]
    office.post(url("edit", letter), {"subject": "Anders", "text": "ganz anders."})
    assert "inzwischen geändert" in send(office, read=read) and not Message.objects.exists()
    office.post(url("discard", letter))
    assert not Letter.objects.exists()


@pytest.mark.django_db
def test_the_previews_queries_do_not_grow_with_the_addressees():
    counts, text = [], operations.Text("A", " ".join(one.written for one in Placeholder))
    for size in (1, 4):
        contract = network_of(size)[0]
        audience = audiences.of_record(contract.supply_point.network, TODAY)
        letter = operations.draft(audience, contract.supplier, text, actor=None)
        with CaptureQueriesContext(connection) as asked:
            assert queries.preview(letter, TODAY).incomplete == size
        counts.append(len(asked))
    assert counts[1] <= counts[0]
