from collections.abc import Iterable
from datetime import date

from django.db.models import Count, Min, Sum

from billing.account.models import OpenItem
from core import german, registry
from core.access import visible
from core.models import User
from core.registry import Section, WorkItem
from payments.batches.views import proposal_url
from payments.batches.worklist import open_batches
from payments.refunds.models import RefundBatch

registry.nav(Section.PAYMENTS, "Erstattungen", "payments:refund-batches", 35)


@registry.worklist
def _refund_work(user: User, today: date) -> Iterable[WorkItem]:
    batches = visible(RefundBatch.objects.filter(state=RefundBatch.State.OPEN), user)
    yield from open_batches(batches, today, lead_days=0)
    waiting = visible(OpenItem.objects.refundable(), user)
    sums = waiting.values_list("supplier_id", "supplier__name").annotate(
        Count("contract", distinct=True), Sum("amount"), Min("due_date")
    )
    for pk, name, count, amount, due in sums:
        yield WorkItem(
            f"{german.number(count)} Guthaben erstatten",
            proposal_url("payments:refund-proposal", pk),
            detail=f"{name}: {german.euro(-amount)}",
            due=due,
        )
