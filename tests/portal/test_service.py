from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from billing.instalments.operations import take_over_plans
from billing.instalments.queries import current_plan
from contracts.queries.finding import conditions_on
from core import documents, pdf
from core.models import Document, Message
from meters.models import Reading
from portal.models import ReadingPhoto
from portal.service.payments import mandate_of
from tests.billing.factories import make_billable
from tests.billing.running import issued
from tests.core.factories import make_user
from tests.networks.factories import make_iban, make_supplier
from tests.portal.conftest import TODAY
from tests.portal.factories import make_photo, make_request, words
from workflows.requests.models import CustomerRequest

Kind, State = CustomerRequest.Kind, CustomerRequest.State
TYPING = {"HX-Request": "true"}


def send(client, name, record, /, headers=None, **data):
    url = reverse(f"portal:{name}", args=[record.pk])
    return words(client.post(url, data, follow=True, headers=headers))


def report(portal, contract, value, **more):
    data = {"installation": contract.installation.pk, "day": "30.06.2026", "value": value}
    return send(portal, "reading", contract, **data | more)


def reported():
    return Reading.objects.filter(kind="customer")


def carry_out(office, label, **typed):
    """Follows the request's button and saves the form as it is filled in."""
    wish = CustomerRequest.objects.get()
    links = office.get(wish.get_absolute_url()).context["actions"]
    url = next(link.url for link in links if link.label == label)
    form = office.get(url).context["form"]
    shown = {field.name: field.value() for field in form if field.value() not in (None, False)}
    for name, field in form.fields.items():
        if name not in shown and field.required and getattr(field, "choices", None):
            shown[name] = next(iter(field.choices))[0]
    response = office.post(url, shown | typed)
    assert response.status_code == 302, response.context["form"].errors
    wish.refresh_from_db()
    assert wish.state == State.DONE
    return wish


def test_a_reading_is_kept_with_its_photo_but_not_the_photos_metadata(portal, office, contract):
    exif = Image.Exif()
    exif[0x010F] = "Telefonmarke"
    photo = SimpleUploadedFile("z.jpg", make_photo((3000, 1500), exif=exif))

    assert "Seit dem 31.12.2025 sind das 5.200 kWh" in report(
        portal, contract, "24200", photo=photo
    )

    reading, document = reported().get(state="accepted"), ReadingPhoto.objects.get().document
    assert b"Telefonmarke" not in documents.read(document)
    assert Image.open(BytesIO(documents.read(document))).size == (2000, 1000)
    assert document.get_absolute_url() in office.get(reading.get_absolute_url()).text


@pytest.mark.parametrize(
    ("value", "verdict"), [("24200", "plausibel"), ("242000", "ungewöhnlich"), ("9", "niedriger")]
)
def test_a_reading_is_judged_while_typing_and_nothing_is_kept(portal, contract, value, verdict):
    assert verdict in report(portal, contract, value, headers=TYPING)
    assert not reported().exists()


def test_an_odd_reading_waits_for_review_and_can_be_mended(portal, contract):
    assert "Wird geprüft" in report(portal, contract, "242000")
    report(portal, contract, "24200")
    assert list(reported().values_list("value", "state")) == [(24_200, "accepted")]
    assert "schon ein anderer Stand" in report(portal, contract, "24300")


def test_a_bad_reading_is_refused_with_its_cause(portal, contract):
    issued(contract, 2024)
    foreign = make_billable(like=contract).installation
    broken = SimpleUploadedFile("z.jpg", make_photo()[:200])
    for more, cause in (
        ({"day": "02.07.2026"}, "in der Zukunft"),
        ({"day": "30.06.2024"}, "schon abgerechnet"),
        ({"day": "30.06.2025"}, "höher als ein später"),
        ({"installation": foreign.pk}, "gültige Auswahl"),
        ({"photo": broken}, "lässt sich nicht öffnen"),
    ):
        assert cause in report(portal, contract, "24200", **more)
    assert not reported().exists()


def test_the_instalment_moves_within_the_limits_and_beyond_by_request(portal, office, contract):
    assert "kein Abschlag festgesetzt" in send(portal, "instalment", contract, amount="100")
    take_over_plans({contract.pk: Decimal(100)}, today=TODAY, actor=None)
    assert "zwischen 90,00 € und 150,00 €" in send(portal, "instalment", contract, amount="89")
    assert "volle Euro" in send(portal, "instalment", contract, amount="120,50")
    assert "Ihr Abschlag beträgt 150,00 €" in send(portal, "instalment", contract, amount="150")

    send(portal, "instalment-request", contract, amount="40", text="Das Haus steht leer.")
    assert current_plan(contract).amount == 150
    assert "40,00" in carry_out(office, "Abschlag ändern").answer
    assert current_plan(contract).amount == 40


@pytest.mark.real_pdfs
def test_a_mandate_is_given_changed_and_revoked(portal, contract):
    given = {"holder": "Erika Muster", "iban": make_iban(4711), "agreed": "on"}
    assert "Ohne Ihre Zustimmung" in send(portal, "mandate", contract, **given | {"agreed": ""})
    send(portal, "mandate", contract, **given | {"iban": "DE00123456780000000001"})
    assert mandate_of(contract) is None

    send(portal, "mandate", contract, **given)
    first = mandate_of(contract)
    assert (first.iban, first.signed_on, first.covers_all) == (given["iban"], TODAY, False)
    assert first.reference in pdf.text(documents.read(Message.objects.get().document))

    send(portal, "mandate", contract, **given | {"iban": "DE02 1203 0000 0000 2020 51"})
    assert (mandate_of(contract), mandate_of(contract).iban) == (first, "DE02120300000000202051")

    send(portal, "mandate-revoke", contract)
    assert mandate_of(contract) is None


def test_a_link_cannot_fill_in_an_account(portal, contract):
    url = reverse("portal:mandate", args=[contract.pk])
    assert "DE0212" not in portal.get(url, {"iban": "DE02120300000000202051"}).text


def test_contact_data_and_delivery_change_but_the_name_does_not(portal, contract):
    customer, name = contract.customer, contract.customer.name
    data = {"street": "Neue Str. 1", "postcode": "10115", "city": "Berlin", "name": "Anders"}
    data |= {"country": "DE", "invoice_country": "DE", "delivery": "email"}
    assert "fehlt die Adresse" in send(portal, "contact", customer, **data)

    send(portal, "contact", customer, **data, email="alt@example.org")
    customer.refresh_from_db()
    assert (customer.name, customer.city, customer.email_consent_on) == (name, "Berlin", TODAY)
    assert customer.gets_email

    send(portal, "contact", customer, **data | {"delivery": "post"}, email="neu@example.org")
    customer.refresh_from_db()
    assert customer.email_consent_on is None
    assert Message.objects.get().email == "alt@example.org"


def test_a_cut_in_capacity_is_dated_at_once_and_carried_out_by_staff(portal, office, contract):
    assert "ab dem 01.08.2026" in send(portal, "capacity", contract, TYPING, capacity_kw="7")
    assert "Nachweis" in send(portal, "capacity", contract, TYPING, capacity_kw="4")
    assert "Eingegangen" in send(portal, "capacity", contract, capacity_kw="7")
    assert "schon Ihr Anliegen" in send(portal, "capacity", contract, capacity_kw="8")
    assert "1 Kunde möchte eine andere Leistung" in office.get("/").text

    asked = {"capacity_kw": "7", "received_on": "01.07.2026"}
    url = reverse("workflows:request-capacity", args=[CustomerRequest.objects.get().pk])
    assert "01.08.2026" in office.post(url, asked, headers=TYPING).text

    wish = carry_out(office, "Leistung senken")

    assert conditions_on(contract, date(2026, 8, 1)).capacity_kw == 7
    assert "von 10 kW auf 7 kW" in words(portal.get(reverse("portal:request", args=[wish.pk])))
    assert "andere Leistung" not in office.get("/").text


def test_more_capacity_becomes_an_amendment(portal, office, contract):
    send(portal, "capacity", contract, capacity_kw="14", wanted_start="01.10.2026")
    carry_out(office, "Nachtrag schreiben")
    assert conditions_on(contract, date(2026, 10, 1)).capacity_kw == 14


def test_a_sale_becomes_a_change_of_customer(portal, office, contract):
    assert "Bitte prüfen" in send(portal, "move", contract, last_day="31.08.2026")
    buyer = {"name": "Nele Neu", "street": "Weg 1", "postcode": "10115", "city": "Berlin"}
    stated = {f"successor_{name}": value for name, value in buyer.items()}
    send(portal, "move", contract, last_day="31.08.2026", **stated)

    carry_out(office, "Kundenwechsel erfassen")

    contract.refresh_from_db()
    assert (contract.supply_end, contract.successor.customer.name) == (
        date(2026, 8, 31),
        "Nele Neu",
    )
    assert portal.get(reverse("portal:contract", args=[contract.successor.pk])).status_code == 404


@pytest.mark.real_pdfs
def test_notice_makes_a_letter_and_ends_nothing_until_it_is_signed(portal, office, contract):
    assert "gültige Auswahl" in send(portal, "notice", contract, ground="tenant")
    text = send(portal, "notice", contract, ground="ordinary")

    assert "endet am 31.12.2033" in text and "spätestens am 31.03.2033" in text
    wish = CustomerRequest.objects.get()
    assert (wish.state, wish.received_on) == (State.UNSIGNED, TODAY)
    letter = pdf.text(documents.read(Document.objects.get(kind="notice_to_sign")))
    assert all(part in letter for part in (contract.number, "31.12.2033", "Unterschrift"))
    contract.refresh_from_db()
    assert contract.supply_end is None

    carry_out(office, "Kündigung erfassen", in_writing="on")
    contract.refresh_from_db()
    assert contract.supply_end == date(2033, 12, 31)
    assert "endet ohnehin" in send(portal, "notice", contract, ground="ordinary")


def test_a_message_is_answered_and_stays_text(portal, office, contract):
    scan = SimpleUploadedFile("brief.pdf", b"%PDF-1.4")
    assert "brief.pdf" in send(portal, "message", contract, text="<b>Frage</b>", file=scan)
    wish = CustomerRequest.objects.get()
    assert "&lt;b&gt;Frage" in office.get(wish.get_absolute_url()).text
    url = reverse("workflows:request-answer", args=[wish.pk])
    assert "Grund der Ablehnung" in office.post(url, {"state": "declined"}).text

    office.post(url, {"state": "done", "text": "Gern <i>so</i>."})

    assert "Gern &lt;i&gt;so" in portal.get(reverse("portal:request", args=[wish.pk])).text
    assert "Gern <i>so</i>." in Message.objects.get(email="erika@example.org").body
    assert "schon erledigt" in office.post(url, {"state": "done"}).text
    assert "schon erledigt" in send(portal, "request-retract", wish)


def test_a_fault_reaches_the_suppliers_mailbox_and_the_work_list(portal, office, contract):
    contract.supplier.email = "technik@example.org"
    contract.supplier.save()
    send(portal, "fault", contract, text="Alles kalt.", phone="0123")
    assert "Alles kalt." in Message.objects.get(email="technik@example.org").body
    assert "1 Störung ist gemeldet" in office.get("/").text


def test_a_retracted_request_cannot_be_carried_out(portal, office, contract):
    wish = make_request(contract, Kind.CAPACITY, capacity_kw=Decimal(7))
    assert "Zurückgezogen" in send(portal, "request-retract", wish)
    data = {"capacity_kw": "7", "received_on": "01.07.2026"}
    refused = office.post(reverse("workflows:request-capacity", args=[wish.pk]), data)
    assert "schon zurückgezogen" in refused.text
    assert conditions_on(contract, date(2027, 1, 1)).capacity_kw == 10


def test_staff_match_a_request_from_the_website_within_their_supplier(client, office, contract):
    wish = make_request(contract, Kind.NOTICE, channel="website", contract=None)
    url = reverse("workflows:request-match", args=[wish.pk])
    assert "anderen Versorger" in office.post(url, {"contract": make_billable().number}).text
    office.post(url, {"contract": contract.number})
    wish.refresh_from_db()
    assert wish.customer == contract.customer

    client.force_login(make_user(suppliers=[make_supplier()]))
    for name in ("request", "request-match", "request-answer", "request-notice"):
        assert client.get(reverse(f"workflows:{name}", args=[wish.pk])).status_code == 404
    assert wish.number not in client.get(reverse("workflows:requests")).text
