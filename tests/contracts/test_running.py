from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from decimal import Decimal
from threading import Barrier

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from contracts import queries
from contracts.facts import TakeoverFacts
from contracts.models import Contract, TemplateClause
from contracts.operations import RunningContract, check_running, create_running
from contracts.operations.guards import Overlap
from core.periods import Period
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.networks.factories import make_supply_point
from tests.tariffs.factories import make_tariff

D = date.fromisoformat
TODAY = D("2026-12-20")
pytestmark = pytest.mark.django_db


def rows(count, tariff, prefix="V"):
    customer = make_customer()
    points = [make_supply_point(network=tariff.network) for _ in range(count)]
    return [
        RunningContract(f"{prefix}-{n}", customer.pk, point.pk, tariff.pk, D("2024-01-01"))
        for n, point in enumerate(points)
    ]


def test_the_loader_gives_what_was_taken_over():
    takeover = TakeoverFacts(D("2024-06-30"), Decimal("600.00"), Decimal(19), 14_000)
    contract = make_contract(
        takeover=takeover, capacity_kw=Decimal("7.5"), terms={"payment_days": 20}
    )
    facts = queries.facts_of(contract)
    assert facts.takeover == takeover
    assert facts.owed == facts.supplied == Period(D("2024-01-01"), date.max)
    assert facts.conditions_on(TODAY).capacity_kw == Decimal("7.5")
    assert facts.conditions_on(TODAY).building_type == "Einfamilienhaus"
    assert (facts.terms.payment_days, facts.terms.notice_months) == (20, 9)
    assert list(contract.customer.suppliers.all()) == [contract.supplier]
    assert queries.billed_until([contract.pk]) == {contract.pk: D("2024-06-30")}


def test_queries_and_clause_texts_do_not_grow_with_the_contracts():
    tariff = make_tariff()
    make_contract(tariff=tariff)
    texts, counts = TemplateClause.objects.count(), []
    for batch in (rows(2, tariff, "A"), rows(25, tariff, "B")):
        with CaptureQueriesContext(connection) as captured:
            queries.load_facts(c.pk for c in create_running(batch, actor=None, today=TODAY))
        counts.append(len(captured))
    assert counts[0] == counts[1]
    assert TemplateClause.objects.count() == texts


def test_an_overlap_names_the_other_contract_and_saves_nothing():
    first = make_contract(number="V-alt", supply_end=D("2025-08-14"))
    with pytest.raises(Overlap, match=r"mit dem Vertrag V-alt .*01\.01\.2024 bis 14\.08\.2025"):
        make_contract(supply_point=first.supply_point, supply_start=D("2025-08-14"))
    assert Contract.objects.count() == 1
    second = make_contract(supply_point=first.supply_point, supply_start=D("2025-08-16"))
    assert queries.contract_at(first.supply_point, D("2025-08-16")) == second
    assert list(queries.vacant_supply_points(D("2025-08-15"))) == [first.supply_point]
    assert not queries.vacant_supply_points(D("2025-08-16"))
    with pytest.raises(IntegrityError), transaction.atomic():
        Contract.objects.filter(pk=first.pk).update(supply_end=None)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"supply_end": D("2023-12-31")}, "supply_end"),
        ({"first_term_end": D("2023-12-31")}, "first_term_end"),
        ({"fixed_prices_from": D("2024-01-02")}, "fixed_prices_from"),
        ({"capacity_kw": Decimal(-1)}, "capacity_kw"),
        ({"billing_months": 5}, "billing_months"),
        ({"number": "V-0"}, "number"),
        ({"takeover": TakeoverFacts(D("2023-06-30"))}, "billed_until"),
        ({"takeover": TakeoverFacts(None, Decimal(100))}, "instalments_vat_rate"),
    ],
)
def test_a_bad_row_is_named_with_its_field(changes, field):
    good, bad = rows(2, make_tariff())
    refusals = check_running([good, replace(bad, **changes)])
    assert {index: refusal.field for index, refusal in refusals.items()} == {1: field}


def test_a_tariff_of_another_network_is_refused():
    (row,) = rows(1, make_tariff())
    assert "anderen Netz" in check_running([replace(row, tariff_id=make_tariff().pk)])[0].message


@pytest.mark.django_db(transaction=True)
def test_two_clerks_at_once_get_one_contract_for_a_supply_point():
    (row,) = rows(1, make_tariff())
    gate = Barrier(2)

    def attempt(number):
        gate.wait()
        try:
            return create_running([replace(row, number=number)], actor=None, today=TODAY)
        except Overlap as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(attempt, ["V-1", "V-2"]))
    assert sum(isinstance(result, Overlap) for result in results) == 1
    assert Contract.objects.count() == 1
