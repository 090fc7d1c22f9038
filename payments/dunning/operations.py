"""A dunning run: propose, look through, approve, send."""

from datetime import date, timedelta

from django.db import transaction

from billing.account.ledger import Ledger, lock
from billing.account.letters import write_to
from billing.account.models import OpenItem
from billing.account.operations import charge
from billing.account.replacements import kept_for
from contracts.queries import terms_of
from core import audit
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from core.workdays import working_day_from
from networks.models import Supplier
from payments.dunning import rules
from payments.dunning.cases import Case, assess
from payments.dunning.models import DunningNotice, DunningRun, Level
from payments.dunning.queries import rules_of
from payments.dunning.wording import payment_request

_CHUNK = 500

State = DunningNotice.State


class AlreadyApproved(Refused):
    def __init__(self) -> None:
        super().__init__("Dieser Mahnlauf ist schon freigegeben oder wurde ersetzt.")


@transaction.atomic
def propose(supplier: Supplier, *, today: date, actor: Actor) -> DunningRun | None:
    """Replaces the supplier's open proposal. None if nobody is due a letter."""
    Supplier.objects.select_for_update(no_key=True).get(pk=supplier.pk)
    open_runs = DunningRun.objects.filter(supplier=supplier, approved_on__isnull=True)
    for run in open_runs.select_for_update():
        run.delete()
    settings = rules_of(supplier.pk)
    overdue = OpenItem.objects.overdue(today).filter(supplier=supplier)
    ids = sorted(set(overdue.values_list("contract_id", flat=True)))
    notices = [
        _filled(DunningNotice(contract_id=case.contract.pk), case)
        for chunk in chunks(ids, _CHUNK)
        for case in assess(chunk, settings, today)
    ]
    if not notices:
        return None
    run = DunningRun.objects.create(supplier=supplier, day=today)
    for notice in notices:
        notice.run = run
    DunningNotice.objects.bulk_create(notices, batch_size=_CHUNK)
    audit.record(actor, run, "Vorgeschlagen")
    return run


def _filled(notice: DunningNotice, case: Case) -> DunningNotice:
    notice.level, notice.remark = case.level, case.remark
    notice.arrears, notice.fees, notice.interest = case.arrears, case.fee_total, case.interest_total
    return notice


def _open(run_id: int) -> DunningRun:
    run = DunningRun.objects.select_for_update().filter(pk=run_id, approved_on__isnull=True).first()
    if run is None:
        raise AlreadyApproved
    return run


@transaction.atomic
def leave_out(notice: DunningNotice, *, left_out: bool) -> None:
    _open(notice.run_id)
    notice.state = State.LEFT_OUT if left_out else State.PROPOSED
    notice.save(update_fields=["state"])


@transaction.atomic
def discard(run: DunningRun) -> None:
    _open(run.pk).delete()


@transaction.atomic
def approve(run: DunningRun, *, today: date, actor: Actor) -> None:
    """Approving again changes nothing, so that an interrupted sending can be taken up."""
    open_run = DunningRun.objects.filter(pk=run.pk, approved_on__isnull=True)
    if open_run.update(approved_on=today, approved_by=actor):
        audit.record(actor, run, "Freigegeben")


def to_send(run_id: int) -> list[int]:
    notices = DunningNotice.objects.filter(run_id=run_id, run__approved_on__isnull=False)
    return list(notices.filter(state=State.PROPOSED).order_by("pk").values_list("pk", flat=True))


@transaction.atomic
def send(notice_id: int, *, today: date, actor: Actor) -> None:
    """Looks at the account once more: nobody who has paid since the proposal gets a letter."""
    notices = DunningNotice.objects.filter(pk=notice_id)
    ((contract_id, supplier_id),) = lock(notices.values_list("contract_id", flat=True)).items()
    notice = notices.get()
    if notice.state != State.PROPOSED:
        return
    settings = rules_of(supplier_id)
    cases = assess([contract_id], settings, today)
    if not cases or cases[0].level > notice.level:
        notice.state = State.OBSOLETE
        notice.save(update_fields=["state"])
        return
    case, contract = cases[0], cases[0].contract
    _filled(notice, case)
    notice.state, notice.sent_on = State.SENT, today
    notice.deadline = working_day_from(
        today + timedelta(days=settings.payment_days), contract.supply_point.network.federal_state
    )
    if case.level == rules.WARNING:
        earliest = rules.earliest_suspension(today, terms_of(contract, today).delivery_days)
        notice.suspension_from = max(earliest, notice.deadline + timedelta(days=1))
    if case.credit:
        _set_off_credit(case, today, actor)
    interest = [accrual.entry(today, today) for accrual in case.accruals]
    charged = charge([*case.fees, *interest], actor=actor)
    notice.claims.add(*(item.entry for item in case.items), *charged)
    request = payment_request(contract, case.total, notice.deadline)
    notice.letter = write_to(
        contract,
        "payments/dunning/notice.html",
        {
            "notice": notice,
            "case": case,
            "accruals": case.accruals,
            "settings": settings,
            "payment": request,
        },
        key=f"dunning:{notice.pk}",
        subject=(
            "Androhung der Versorgungssperre" if notice.suspension_from else Level(case.level).label
        ),
        day=today,
        kind="dunning",
        by_post=case.by_post,
        text=request.mail_text,
        transfer=request.transfer,
    )
    notice.save()
    audit.record(actor, contract, f"{notice} versandt")


def _set_off_credit(case: Case, today: date, actor: Actor) -> None:
    """The letter deducts a credit that waited for its refund, so it is not refunded as well."""
    ledger = Ledger([case.contract.pk], actor).at(today)
    claims = [ledger.item(item.entry) for item in case.items]
    sparing = {c.id: c.amount - item.amount for c, item in zip(claims, case.items, strict=True)}
    kept = kept_for(ledger.cancelled(case.contract.pk))
    for credit in ledger.credits(case.contract.pk):
        ledger.pay(credit, claims, at_most=-credit.amount - kept[credit.id], sparing=sparing)
    ledger.save()
