"""The agreed instalments that a run's drafts would replace, and keeping them."""

from contextlib import suppress
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from billing.instalments import on_bills
from billing.instalments.models import Plan
from billing.instalments.operations import keep_plan
from billing.instalments.queries import agreed_plans
from billing.invoices import locks
from billing.invoices.models import Invoice
from billing.invoices.operations import recalculate
from billing.runs.models import BillingRun, Outcome
from core import german
from core.errors import Refused
from core.jobs import Progress, Result, task
from core.models import Actor


def plans_in(run: BillingRun) -> QuerySet[Plan]:
    """As of now, so also those agreed since the run was calculated."""
    drafts = run.invoices.drafts().filter(kind=Invoice.Kind.PERIODIC)
    return agreed_plans().filter(contract__in=drafts.values("contract"))


@transaction.atomic
def keep(plan: Plan, *, keep: bool, today: date, actor: Actor) -> Plan:
    """Marks the plan, and brings the contract's drafts and their runs' hints up to date."""
    locks.lock_with_neighbours([plan.contract_id])
    plan = keep_plan(plan, keep=keep, actor=actor)
    drafts = Invoice.objects.drafts().for_supply().filter(contract=plan.contract_id)
    for draft in drafts.order_by("first_day"):
        with suppress(Refused):  # such a draft cannot be issued as it is, and its page says why
            _update_hint(recalculate(draft, today=today, actor=actor))
    return plan


def _update_hint(draft: Invoice) -> None:
    hint = on_bills.warning_about(draft.content.next_instalment)
    for outcome in Outcome.objects.filter(run=draft.run_id or 0, contract=draft.contract_id):
        others = [text for text in outcome.warnings if not text.startswith(on_bills.WARNING)]
        outcome.warnings = [*others, hint] if hint else others
        outcome.save(update_fields=["warnings"])


@task("billing.keep_agreed", "Vereinbarte Abschläge beibehalten")
def keep_all(progress: Progress, *, run_id: int) -> Result:
    run, today = BillingRun.objects.get(pk=run_id), timezone.localdate()
    plans = list(plans_in(run).filter(keep=False).order_by("contract"))
    for done, plan in enumerate(plans, 1):
        with suppress(Refused):  # replaced in the meantime
            keep(plan, keep=True, today=today, actor=progress.actor)
        progress.update(done, len(plans))
    count = plans_in(run).filter(keep=True).count()
    kept = german.counted(count, "vereinbarter Abschlag bleibt", "vereinbarte Abschläge bleiben")
    return Result(f"{kept} bestehen.", run.get_absolute_url())
