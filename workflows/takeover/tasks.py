"""The assistant's job: imports a workbook, then drafts the first bills from it."""

from collections import Counter
from contextlib import suppress
from datetime import date

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from billing.runs import operations, tasks
from billing.runs.models import BillingRun
from contracts.models import Contract
from core import jobs
from core.errors import Refused
from core.imports import uploads
from core.imports.journal import Written
from core.models import Actor, Import
from core.periods import DAY
from core.rights import Right
from networks.models import Network
from workflows.takeover.dating import billing_year


@jobs.task("workflows.move_in", "Umstieg")
def move_in(progress: jobs.Progress, *, import_id: int, dry_run: bool) -> jobs.Result:
    """The file stays, so that the import can be taken back and repeated with other answers."""
    record, today = Import.objects.get(pk=import_id), timezone.localdate()
    if record.state == Import.State.RUNNING:
        uploads.carry_out(record, progress, dry_run=dry_run)
    may_bill = progress.actor is None or progress.actor.may(Right.BILLING)
    if record.journal and may_bill:
        run = BillingRun.objects.filter(pk=record.billing_run_id or 0).first()
        if run:
            operations.rewind(run, actor=progress.actor)
        else:
            with suppress(Refused):  # Of several suppliers, each gets its run from the clerk.
                run = _first_run(record, today, progress.actor)
        if run:
            tasks.execute(run, today, progress)
    return jobs.Result(record.summary, reverse("workflows:move-in-bills", args=[record.pk]))


@transaction.atomic
def _first_run(record: Import, today: date, actor: Actor) -> BillingRun:
    """For the billing year that follows most of the takeovers, else for the last year."""
    created = Written.of(record.journal).keys(Contract)
    contracts = Contract.objects.filter(pk__in=created) if created else Contract.objects.all()
    starts = contracts.values_list("takeover__billed_until", "conditions__billing_start_month")
    years = Counter(billing_year(until + DAY, month).last.year for until, month in starts if until)
    networks = list(Network.objects.filter(pk__in=contracts.values("supply_point__network")))
    suppliers = {network.supplier for network in networks}
    run = operations.create_run(
        year=years.most_common(1)[0][0] if years else today.year - 1,
        actor=actor,
        network=networks[0] if created and len(networks) == 1 else None,
        supplier=suppliers.pop() if created and len(suppliers) == 1 else None,
    )
    record.billing_run_id = run.pk
    record.save(update_fields=["billing_run_id"])
    return run
