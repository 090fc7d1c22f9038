"""Letters about debits: the pre-notification, and the news that one came back."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from itertools import groupby
from operator import attrgetter

from django.db import transaction
from django.db.models import QuerySet

from billing.account.dues import Claim, dues_of
from billing.instalments.queries import current_plan
from contracts.models import Contract
from core import pdf
from core.jobs import Progress, task
from core.money import ZERO
from core.workdays import working_day_from
from customers.delivery import send_letter
from customers.mandates.queries import Payer, mandates_for
from customers.mandates.rules import first_collection_day
from customers.queries import without_heirs
from networks.models import Supplier
from payments.batches.operations import take_turn
from payments.debits import queries
from payments.debits.models import DebitItem, DebitNotice
from payments.debits.operations import check_creditor

TIME_TO_PAY = timedelta(days=14)


def announce(
    supplier: Supplier,
    *,
    today: date,
    contract_ids: Collection[int] | None = None,
    progress: Progress | None = None,
) -> int:
    """A letter for each contract with claims that lack one. Gives the number of letters."""
    check_creditor(supplier)
    found = queries.candidates(supplier, today=today, contract_ids=contract_ids)
    lacking = (candidate for candidate in found if candidate.needs_notice(today))
    contracts = [pk for pk, _ in groupby(lacking, attrgetter("contract_id"))]
    sent = 0
    for done, contract_id in enumerate(contracts, 1):
        sent += _announce(supplier, contract_id, today)
        if progress:
            progress.update(done, len(contracts))
    return sent


@transaction.atomic
def _announce(supplier: Supplier, contract_id: int, today: date) -> bool:
    take_turn()
    found = queries.candidates(supplier, today=today, contract_ids=[contract_id])
    claims = [candidate for candidate in found if candidate.needs_notice(today)]
    if not claims:
        return False
    mandate = claims[0].mandate
    notices = DebitNotice.objects.bulk_create(
        DebitNotice(
            claim_id=claim.claim_id, contract_id=contract_id, mandate=mandate, announced_on=today
        )
        for claim in claims
    )
    contract = Contract.objects.select_related("customer").get(pk=contract_id)
    days = (
        first_collection_day(announced_on=today, due=c.due_date, notice_days=mandate.notice_days)
        for c in claims
    )
    context = {
        "claims": list(zip(claims, days, strict=True)),
        "sum": sum((claim.amount for claim in claims), ZERO),
        "mandate": mandate,
        "plan": None
        if contract.supply_end and contract.supply_end < today
        else current_plan(contract),
    }
    subject = "Ankündigung einer SEPA-Lastschrift"
    _send(contract, supplier, "debit_notice", notices[0].pk, subject, context, today)
    return True


@task("payments.return_letters", "Briefe zu Rücklastschriften")
def write_about_returns(progress: Progress, *, item_ids: list[int], day: str) -> None:
    items = DebitItem.objects.filter(pk__in=item_ids, state=DebitItem.State.RETURNED, retry=False)
    # The first letter to the heirs says what is open.
    items = items.exclude(contract__customer__in=without_heirs())
    related = items.select_related("contract__customer", "batch__supplier", "claim", "mandate")
    for done, item in enumerate(related, 1):
        with transaction.atomic():
            _write_about_return(item, date.fromisoformat(day))
        progress.update(done, len(item_ids))


def pay_by(written_on: date, federal_state: str) -> date:
    """The deadline that the letter about a return sets."""
    return working_day_from(written_on + TIME_TO_PAY, federal_state)


def _write_about_return(item: DebitItem, today: date) -> None:
    contract, supplier, reason = item.contract, item.batch.supplier, item.reason
    assert reason and item.payment_id
    fee = ZERO if reason.ours else item.bank_fee or ZERO
    # Neither the claim nor its costs are collected again unasked.
    claims = dues_of(contract.pk, today).claims
    reopened = _reopened(contract, DebitItem.objects.filter(pk=item.pk))
    amount = sum((one.payable for one in claims if one.id in reopened), ZERO)
    payer = Payer(contract.number, contract.customer_id, supplier.pk)
    mandate = mandates_for([payer]).get(contract.number)
    purpose = item.claim.reference or f"Vertrag {contract.number}"
    goes_on, deadline = (
        mandate and not mandate.obstacle(today),
        pay_by(today, supplier.federal_state),
    )
    context = {
        "item": item,
        "reason": reason,
        "fee": fee,
        "amount": amount,
        "more": max(amount - item.amount - fee, ZERO),
        "purpose": purpose,
        "transfer_code": pdf.transfer_code(
            name=supplier.name,
            iban=supplier.iban,
            bic=supplier.bic,
            amount=amount,
            reference=purpose,
        ),
        "pay_by": deadline,
        "collection_goes_on": goes_on,
        "uncollected": [] if goes_on else _uncollected(contract, claims, deadline),
    }
    subject = "Ihre Lastschrift wurde nicht eingelöst"
    _send(contract, supplier, "debit_return", item.payment_id, subject, context, today)


def _uncollected(contract: Contract, claims: Sequence[Claim], due_by: date) -> list[Claim]:
    """The claims that wait for a debit which will not come. Returns have letters of their own."""
    returned = _reopened(contract, queries.unresolved_returns().filter(contract=contract))
    return [c for c in claims if c.payable and c.due_date <= due_by and c.id not in returned]


def _reopened(contract: Contract, returned: QuerySet[DebitItem]) -> set[int]:
    items = contract.open_items.filter(queries.reopened_by(returned))
    return set(items.values_list("pk", flat=True))


def _send(
    contract: Contract,
    supplier: Supplier,
    kind: str,
    number: int,
    subject: str,
    context: dict[str, object],
    today: date,
) -> None:
    send_letter(
        contract,
        f"payments/letters/{kind}.html",
        {**context, "contract": contract, "supplier": supplier},
        customer=contract.customer,
        supplier=supplier,
        key=f"{kind}:{number}",
        subject=subject,
        day=today,
        kind=kind,
        info=[("Kundennummer", contract.customer.number), ("Vertrag", contract.number)],
    )
