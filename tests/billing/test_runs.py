from datetime import date
from decimal import Decimal
from unittest.mock import Mock

import pytest
import time_machine
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from billing.account.queries import balance
from billing.invoices import queries, storage
from billing.models import Invoice, SharedContent
from billing.runs import execution, operations, outcomes, tasks
from contracts.facts import TakeoverFacts
from contracts.models import Contract
from contracts.queries import billed_until
from core.jobs import Progress
from core.models import Job
from meters.models import Reading
from tests.billing.factories import make_billable
from tests.billing.running import TODAY, issued, run_year, states
from tests.contracts.factories import make_contract
from tests.meters.factories import make_reading
from tests.tariffs.factories import make_tariff

pytestmark = pytest.mark.django_db

DEC_24, DEC_25 = date(2024, 12, 31), date(2025, 12, 31)


def several(count):
    first = make_billable()
    return [first, *(make_billable(like=first) for _ in range(count - 1))]


def serials():
    numbers = Invoice.objects.issued().values_list("number", flat=True)
    return sorted(int(number.rpartition("-")[2]) for number in numbers)


def issue_all(run):
    return execution.issue_drafts(run, today=TODAY, progress=Progress())


def test_the_outcomes_add_up_to_the_contracts_due():
    plain, billed = several(2)
    issued(billed, 2025)
    unread = make_billable({}, like=plain)
    elsewhere = make_billable(like=plain, takeover=TakeoverFacts(billed_until=DEC_25))
    high = make_billable({DEC_24: 10_000, DEC_25: 40_000}, like=plain)
    issued(high, 2024)
    make_billable(like=plain, supply_start=date(2025, 8, 1), billing_start_month=7)
    make_billable(like=plain, supply_end=DEC_24)

    run = run_year(2025, issue=True)

    assert states(run) == {
        plain: "issued",
        billed: "billed",
        unread: "blocked",
        elsewhere: "billed",
        high: "drafted",
    }
    assert (sum(outcomes.counts(run).values()), run.not_due) == (5, 1)
    # (500 + 3,000) × 1.19 against last year's 1,716.08
    assert "4.165,00\xa0€ liegt 143 % über" in run.invoices.drafts().get().hold_reason


def test_each_cause_links_to_its_remedy():
    make_billable({}, tariff=make_tariff(prices={"GP": "50"}))
    causes = run_year(2025).outcomes.get().causes
    assert [resolve(url.partition("?")[0]).namespace for _, url, _ in causes] == [
        "tariffs",
        "meters",
    ]


def test_a_mended_contract_is_no_longer_reported_as_blocked():
    contract = make_billable({})
    first = run_year(2024)
    make_reading(contract.installation, DEC_24, 10_000)
    assert first.outcomes.get().unresolved
    run_year(2024)
    assert not first.outcomes.get().unresolved


def test_a_contract_that_cannot_be_stored_stops_no_other_and_leaves_no_gap(monkeypatch):
    contracts = several(4)
    book = storage.book_invoices

    def book_but_one(invoices, **options):
        book(invoices, **options)
        assert contracts[1].pk not in [invoice.contract_id for invoice in invoices]

    monkeypatch.setattr(storage, "book_invoices", book_but_one)
    run = run_year(2025, issue=True)
    assert [states(run)[c] for c in contracts] == ["issued", "failed", "issued", "issued"]
    assert serials() == [1, 2, 3]
    assert [balance(contract) for contract in contracts] == [1666, 0, 1666, 1666]


def test_an_interrupted_run_goes_on_where_it_stopped(monkeypatch):
    contracts = several(5)
    monkeypatch.setattr(execution, "CHUNK_SIZE", 2)
    queue = storage.queue_pdfs

    def lose_the_connection_in_the_second_chunk(ids):
        if Invoice.objects.count() > 2:
            raise OperationalError
        queue(ids)

    run = operations.create_run(year=2025, issue=True, actor=None)
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(storage, "queue_pdfs", lose_the_connection_in_the_second_chunk)
        execution.execute(run, today=TODAY)
    assert serials() == [1, 2]

    run.refresh_from_db()
    progress = Progress()
    execution.execute(run, today=TODAY, progress=progress)
    assert serials() == [1, 2, 3, 4, 5]
    assert states(run) == dict.fromkeys(contracts, "issued")
    assert (progress.done, progress.total) == (5, 5)


@pytest.mark.parametrize("at_once", [True, False])
def test_queries_grow_with_chunks_and_not_with_contracts(monkeypatch, at_once):
    def queries_for(count):
        network = several(count)[0].supply_point.network
        run_year(2024, network=network, issue=True)
        with CaptureQueriesContext(connection) as captured:
            run = run_year(2025, network=network, issue=at_once)
            issue_all(run)
        assert run.invoices.issued().count() == count
        return len(captured)

    queries_for(1)  # fills the caches of content types
    few, many = queries_for(2), queries_for(12)
    monkeypatch.setattr(execution, "CHUNK_SIZE", 5)
    assert few == many < queries_for(12) < 3 * many


def test_what_invoices_have_in_common_is_stored_once():
    several(3)
    run_year(2025, issue=True)
    assert SharedContent.objects.count() == 1
    assert Job.objects.filter(task="billing.make_pdfs").count() == 1


def test_each_supplier_numbers_its_own_invoices():
    first, second = make_billable(), make_billable()
    run_year(None, issue=True)
    for contract in (first, second):
        prefix = contract.supply_point.network.supplier.invoice_prefix
        numbers = contract.invoices.order_by("first_day").values_list("number", flat=True)
        assert list(numbers) == [f"{prefix}-2026-000001", f"{prefix}-2026-000002"]


def test_issuing_a_run_leaves_held_and_stale_drafts_for_a_look():
    good, stale, unread, high = several(4)
    run_year(2024, issue=True)
    Reading.objects.filter(installation=high.installation, day=DEC_25).update(value=40_000)
    run = run_year(2025)
    Reading.objects.filter(installation=stale.installation, day=DEC_25).update(value=20_000)
    Reading.objects.filter(installation=unread.installation, day=DEC_25).delete()

    assert issue_all(run) == (1, 2)
    assert states(run) == {good: "issued", stale: "drafted", unread: "blocked", high: "drafted"}
    assert stale.invoices.drafts().get().kwh == 10_000
    assert "nicht ausgestellt" in run.outcomes.get(contract=stale).warnings[0]
    assert issue_all(run) == (1, 1)


def test_issuing_that_goes_on_after_a_fault_leaves_a_recalculated_draft_alone(monkeypatch):
    stale, good = several(2)
    run = run_year(2025)
    Reading.objects.filter(installation=stale.installation, day=DEC_25).update(value=20_000)
    monkeypatch.setattr(execution, "CHUNK_SIZE", 1)
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(storage, "queue_pdfs", Mock(side_effect=OperationalError))
        issue_all(run)
    assert issue_all(run) == (1, 1)
    assert states(run) == {stale: "drafted", good: "issued"}


def test_issuing_that_assistants_have_finished_is_not_begun_again(monkeypatch):
    stale, good = several(2)
    run = run_year(2025)
    Reading.objects.filter(installation=stale.installation, day=DEC_25).update(value=20_000)
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(storage, "queue_pdfs", Mock(side_effect=OperationalError))
        issue_all(run)
    assert len(list(execution.assist(run, "issue", today=TODAY, actor=None))) == 1
    assert issue_all(run) == (1, 1)
    assert states(run) == {stale: "drafted", good: "issued"}


@pytest.mark.parametrize(
    ("day", "state", "billed"),
    [("2026-01-12", "running", 1), ("2026-01-09", "running", 0), ("2026-01-12", "failed", 0)],
)
def test_a_worker_assists_only_on_that_day_and_while_the_run_goes_on(
    monkeypatch, day, state, billed
):
    several(1)
    run = operations.create_run(year=2025, actor=None)
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(storage, "save_drafts", Mock(side_effect=OperationalError))
        execution.execute(run, today=TODAY)
    run.job = Job.objects.create(task="billing.run", state=state)
    run.save(update_fields=["job"])
    with time_machine.travel(TODAY):
        tasks.assist.function(Progress(), run_id=run.pk, step="calculate", day=day, actor_id=None)
    assert run.invoices.count() == billed


def test_a_contract_between_two_parts_that_becomes_due_is_billed_too(monkeypatch):
    _, late, _ = several(3)
    monkeypatch.setattr(execution, "CHUNK_SIZE", 1)
    row = Contract.objects.filter(pk=late.pk)
    row.update(fixed_prices_from=date(2026, 1, 1), supply_start=date(2026, 1, 1))
    start = late.supply_start
    monkeypatch.setattr(
        storage, "queue_pdfs", lambda _: row.update(fixed_prices_from=start, supply_start=start)
    )
    assert states(run_year(2025, issue=True))[late] == "issued"


def test_a_run_that_stopped_before_there_were_parts_goes_on_after_its_last_contract():
    done, left = several(2)
    run = operations.create_run(year=2025, issue=True, actor=None)
    run.reached = done.pk
    run.save()
    execution.execute(run, today=TODAY)
    assert states(run) == {left: "issued"}
    assert run.finished_at and not run.parts.exists()


def test_a_contract_that_is_added_during_a_run_is_billed_too(monkeypatch):
    [first], added = several(1), []
    monkeypatch.setattr(
        storage, "queue_pdfs", lambda ids: added or added.append(make_billable(like=first))
    )
    assert states(run_year(2025, issue=True)) == {first: "issued", added[0]: "issued"}


def test_drafting_again_rewrites_the_draft_and_follows_a_changed_period():
    contract = make_billable()
    draft = run_year(2025).invoices.get()
    assert run_year(2025).invoices.get().pk == draft.pk
    contract.supply_end = date(2025, 3, 31)
    contract.save()
    run_year(2025)
    final = Invoice.objects.get()
    assert (final.kind, final.kwh, final.net) == ("final", 4050, Decimal("528.29"))  # 90/365


def test_monthly_bills_of_one_run_join_up():
    contract = make_billable(billing_months=1)
    run = run_year(2025)
    assert issue_all(run) == (12, 0)
    invoices = list(contract.invoices.order_by("number"))
    assert [invoice.last_day.month for invoice in invoices] == list(range(1, 13))
    assert (invoices[0].kwh, sum(invoice.kwh for invoice in invoices)) == (1530, 9000)


def test_an_earlier_unbilled_period_stays_open_and_later_meets_the_frozen_register():
    contract = make_billable({DEC_25: 19_000})
    run = run_year(2025, issue=True)
    assert run.invoices.get().kwh == 9500
    assert "01.01.2024 bis 31.12.2024 ist noch nicht" in run.outcomes.get().warnings[0]
    make_reading(contract.installation, DEC_24, 12_000)
    assert issued(contract, 2024).kwh == 9500


def test_the_next_customer_starts_from_the_final_bills_register():
    leaving = make_billable({DEC_25: 19_000}, supply_end=DEC_24)
    coming = make_contract(supply_point=leaving.supply_point, supply_start=date(2025, 1, 1))
    assert list(queries.due_final_bills(TODAY)) == [leaving]
    assert issued(leaving, 2024).kwh == 9500
    make_reading(leaving.installation, DEC_24, 12_000)
    held = run_year(2025, contract=coming, issue=True).invoices.drafts().get()
    assert held.kwh == 9500 and "ist überholt" in held.hold_reason
    assert not queries.due_final_bills(TODAY)


def test_a_takeover_in_mid_year_bills_the_rest_and_deducts_what_was_paid():
    june = date(2025, 6, 30)
    takeover = TakeoverFacts(june, Decimal(595), Decimal(19), 9000)
    contract = make_billable({june: 15_000, DEC_25: 19_000}, takeover=takeover)
    assert billed_until([contract.pk]) == {contract.pk: june}
    invoice = issued(contract, 2025)
    # (500 × 184/365 + 400) × 1.19
    assert (invoice.first_day, invoice.gross) == (date(2025, 7, 1), Decimal("775.94"))
    assert invoice.content.deductions[0].vat == 95
    assert invoice.balance == balance(contract) == Decimal("180.94")
    assert billed_until([contract.pk]) == {contract.pk: DEC_25}


def test_staff_can_have_a_runs_missing_readings_estimated():
    contract = make_billable({DEC_24: 10_000})
    run = run_year(2025)
    assert operations.estimate_readings(run, today=TODAY, actor=None) == (1, 0)
    invoice = issued(contract, 2025)
    assert invoice.kwh == 10_000
    assert "geschätzt" in invoice.content.estimates[0]


def test_daily_readings_give_the_register_of_each_cut():
    days = [date.fromordinal(date(2024, 1, 1).toordinal() + n) for n in range(366)]
    contract = make_billable({})
    Reading.objects.bulk_create(
        Reading(installation=contract.installation, day=day, value=10 * n, kind="remote")
        for n, day in enumerate(days, start=1)
    )
    lines = issued(contract, 2024).content.lines
    assert [line.quantity for line in lines if line.kind == "energy"] == [910, 2750]
