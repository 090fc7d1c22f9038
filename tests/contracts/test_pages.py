from contextlib import suppress

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import NoReverseMatch, reverse

from contracts import operations, queries, urls
from contracts.models import AgreedPrice, Contract, Event, Key, LibraryClause, Template
from contracts.operations import own_clauses, templates
from contracts.views.events import SLUGS
from core import pdf
from payments.dunning.models import Suspension
from tests.contracts.factories import make_contract, make_draft
from tests.contracts.support import NOW, TODAY, D, dated
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.networks.factories import make_supplier

pytestmark = pytest.mark.django_db
PREVIEW = {"HX-Request": "true"}


def url(name, *args):
    return reverse(f"contracts:{name}", args=[getattr(arg, "pk", arg) for arg in args])


def submit(client, address, **changes):
    """Posts the form as the page shows it, with some fields changed."""
    form = client.get(address).context["form"]
    shown = {field.name: field.value() for field in form}
    data = {name: v for name, v in (shown | changes).items() if v is not None and v is not False}
    return client.post(address, data)


def routes(patterns):
    for pattern in patterns:
        yield from routes(pattern.url_patterns) if hasattr(pattern, "url_patterns") else [pattern]


def test_every_page_opens_shows_markup_as_text_and_hides_from_another_supplier(office):
    contract = make_contract(customer=make_customer(name="<script>x</script>"))
    point, tariff = contract.supply_point, contract.conditions.get().tariff
    version = templates.open_draft(contract.template_version.template, actor=None)
    own_clauses.attach_annex(
        contract, title="Plan", content=pdf.render("x"), filename="p.pdf", actor=None
    )
    records = [
        contract, point, tariff, version, version.template, version.clauses.first(),
        version.annexes.first(), contract.annexes.get(), contract.conditions.get(),
        contract.deadlines.first(), LibraryClause.objects.first(),
        operations.record_occurrence(contract, Event.Kind.ACCESS, day=TODAY, **NOW),
        Key.objects.create(supply_point=point, label="Keller", received_on=TODAY),
        AgreedPrice.objects.create(contract=contract, component="AP", price=9, valid_from=TODAY),
    ]  # fmt: skip
    by_model = {type(record): record for record in records}
    stranger = Client()
    stranger.force_login(make_user(suppliers=[make_supplier()]))
    pages = [url("occurrence", contract, slug) for slug in SLUGS.values()]
    for route in routes(urls.urlpatterns):
        if route.name in ("calendar", "occurrence"):
            continue
        record = by_model.get(route.callback.view_class.model)
        for args in ([], [record], [record, "laufzeit"]):
            with suppress(NoReverseMatch):
                pages.append(address := url(route.name, *args))
                if args and not isinstance(record, LibraryClause):
                    assert stranger.get(address).status_code == 404, address
                    assert stranger.post(address).status_code in (404, 405), address
    assert len(pages) == len(list(routes(urls.urlpatterns))) - 2 + len(SLUGS)
    for address in (*pages, point.get_absolute_url(), contract.customer.get_absolute_url()):
        response = office.get(address)
        assert response.status_code == 200, address
        assert response.streaming or "<script>x" not in response.text, address


def test_the_list_takes_no_more_queries_for_more_contracts(office):
    tariff, counts = make_contract().conditions.get().tariff, []
    for _ in range(2):
        with CaptureQueriesContext(connection) as captured:
            office.get(url("contracts"))
            office.get(url("deadlines"), {"scope": "offen"})
        counts.append(len(captured))
        found = [make_contract(tariff=tariff) for _ in range(3)]
    assert counts[0] == counts[1]
    assert (
        office.get(url("contracts"), {"q": found[0].customer.number})
        .context["table"]
        .page[0]
        .record
        == found[0]
    )


def test_saving_the_edit_pages_unchanged_changes_nothing(office):
    contract = make_contract(fixed_prices_from=D("2023-12-01"), supply_end=D("2027-03-31"))
    before = queries.facts_of(contract)
    for address in (
        url("contract-edit", contract),
        url("conditions-edit", contract.conditions.get()),
    ):
        assert submit(office, address).status_code == 302
    assert (
        "Der Nachtrag ändert nichts"
        in submit(office, url("amend", contract), valid_from=TODAY).text
    )
    assert queries.facts_of(contract) == before


def test_corrections_and_amendments_through_their_forms(office):
    contract = make_contract()
    submit(office, url("contract-edit", contract), supply_start="01.02.2024")
    submit(office, url("conditions-edit", contract.conditions.get()), capacity_kw="12,5")
    submit(
        office, url("amend", contract), valid_from="01.03.2027", capacity_kw="15", payment_days=21
    )
    submit(
        office,
        url("price-new", contract),
        row="AP:",
        price="9,5",
        valid_from="01.01.2027",
        reason="Rabatt",
    )
    submit(office, url("takeover", contract), billed_until="31.12.2025")
    facts = queries.facts_of(contract)
    assert (facts.supply_start, facts.fixed_prices_from) == (D("2024-02-01"), D("2024-02-01"))
    assert dated(contract, "capacity_kw") == [("2026-01-01", 12.5), ("2027-03-01", 15)]
    assert (facts.terms.payment_days, facts.agreed_prices[0].price) == (21, 9.5)
    assert facts.takeover.billed_until == D("2025-12-31")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"supply_end": "31.02.2026"}, "Dieses Datum gibt es nicht"),
        ({"supply_end": "31.12.2023"}, "liegt vor dem Lieferbeginn"),
        ({"supply_start": "31.12.2023"}, "mit dem Vertrag V-alt"),
    ],
)
def test_an_impossible_date_gets_its_message_and_changes_nothing(office, changes, message):
    old = make_contract(number="V-alt", supply_start=D("2020-01-01"), supply_end=D("2023-12-31"))
    contract = make_contract(supply_point=old.supply_point)
    before = queries.facts_of(contract)
    assert message in submit(office, url("contract-edit", contract), **changes).text
    assert queries.facts_of(contract) == before


def test_a_preview_saves_nothing(office):
    contract = make_contract(supply_start=D("2017-10-01"))
    notice = {
        "by": "customer",
        "ground": "ordinary",
        "received_on": "18.12.2026",
        "in_writing": "on",
    }
    assert "30.09.2027" in office.post(url("notice", contract), notice, headers=PREVIEW).text
    clause = {"title": "<b>", "text": "{kuendigungsfrist} {kunde} {frsit}", "notice_months": 12}
    preview = office.post(url("own-clause", contract, "laufzeit"), clause, headers=PREVIEW).text
    for expected in (
        "&lt;b&gt;",
        f"1 Jahr {contract.customer.name}",
        "{frsit} kein Platzhalter",
        "neun Monate",
    ):
        assert expected in preview
    assert (Event.objects.count(), queries.terms_of(contract).notice_months) == (0, 9)


def test_a_template_from_the_library_to_a_tariffs_default(office):
    draft = make_draft()
    tariff = draft.conditions.get().tariff
    submit(office, url("template-new"), name="Eigene", supplier=draft.supplier.pk)
    template = Template.objects.get(name="Eigene")
    version = template.versions.get()
    submit(
        office,
        url("clause-new", version) + "?muster=dienstbarkeit",
        after="grundstueck",
        easement_weeks=6,
    )
    assert (
        "dafür fehlt der Wert"
        in submit(office, url("clause", version, "laufzeit"), notice_months="").text
    )
    submit(office, url("clause", version, "laufzeit"), notice_months=6)
    office.post(url("clause-move", version.clauses.get(key="dienstbarkeit")), {"steps": 1})
    keys = list(version.clauses.values_list("key", flat=True))
    assert keys.index("dienstbarkeit") == keys.index("grundstueck") + 2

    office.post(url("clause-remove", version.clauses.get(key="haftung")))
    assert (
        "die im Vertrag fehlt"
        in submit(office, url("version-publish", version)).context["form"].errors["__all__"][0]
    )
    submit(office, url("clause-new", version) + "?muster=haftung")
    submit(office, url("version-publish", version))
    submit(office, url("template-edit", template), tariffs=[tariff.pk])
    terms = queries.terms_of(make_contract(tariff=tariff))
    assert (terms.easement_weeks, terms.notice_months) == (6, 6)

    assert queries.terms_of(draft).notice_months == 9
    submit(office, url("switch-template", draft), version=version.pk)
    assert queries.terms_of(Contract.objects.get(pk=draft.pk)).notice_months == 6


def test_keys_and_easement_show_on_the_contract(office):
    contract = make_contract()
    submit(office, url("key-new", contract.supply_point), label="Heizraum", count=2)
    wrong = submit(
        office,
        url("easement", contract.supply_point),
        requested_on="02.03.2026",
        applied_on="01.03.2026",
    )
    assert "vor dem vorigen Schritt" in wrong.text
    submit(office, url("easement", contract.supply_point), registered_on="01.06.2026")
    page = office.get(contract.get_absolute_url()).text
    assert "Heizraum" in page
    assert "<dd>eingetragen</dd>" in page


def test_a_suspension_is_offered_as_an_event_and_shows_on_the_timeline(office):
    contract = make_contract()
    assert "Versorgung einstellen" in office.get(url("events", contract)).text
    Suspension.objects.create(contract=contract, ground="danger", ordered_on=TODAY)
    assert "ohne Frist erlaubt (§ 33 Abs. 1" in office.get(contract.get_absolute_url()).text
