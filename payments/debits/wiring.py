from collections.abc import Iterable
from datetime import date
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.account import providers
from billing.instalments import providers as instalments
from contracts.models import Contract
from contracts.queries import terms_of
from core import documents, german, registry
from core.access import visible
from core.models import User
from core.pages import Fact, Link, Panel, facts_panel, table_panel
from core.registry import Section, Urgency, WorkItem
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer, contract_lists, mandates_for
from payments.batches.views import proposal_url
from payments.batches.worklist import open_batches
from payments.debits import dropped, queries
from payments.debits.models import DebitBatch
from payments.debits.views import DebitTable
from payments.refunds.models import RefundAccount
from payments.statements.queries import waiting_credits

registry.nav(Section.PAYMENTS, "Lastschriften", "payments:debit-batches", 20)
instalments.dropping(dropped.stop_collecting)
instalments.rebooked(dropped.hand_over)
instalments.replanned(dropped.withdraw_notices)
providers.debits_at_bank(queries.debits_at_bank)
providers.unassigned_credits(waiting_credits)


@contract_lists
def _contracts_of(customer_id: int) -> Iterable[tuple[Payer, str]]:
    contracts = Contract.objects.filter(customer_id=customer_id)
    for contract in contracts.select_related("supply_point__network"):
        point = contract.supply_point
        yield Payer(contract.number, customer_id, point.network.supplier_id), point.address


@registry.panel(Contract, order=31)
def _way_of_payment(request: HttpRequest, contract: Contract) -> Panel:
    payer = Payer(contract.number, contract.customer_id, contract.supply_point.network.supplier_id)
    mandate = mandates_for([payer]).get(contract.number)
    obstacle = mandate.obstacle(timezone.localdate()) if mandate else ""
    facts: list[Fact] = [("Zahlweg", "Lastschrift" if mandate and not obstacle else "Überweisung")]
    if mandate:
        facts += [("Mandat", mandate), ("IBAN", mandate.masked_iban), ("Hinweis", obstacle)]
    elif terms_of(contract).direct_debit_required:
        facts.append(("Hinweis", "Der Vertrag verlangt ein Lastschriftmandat."))
    facts.append(("Erstattungen an", RefundAccount.objects.filter(contract=contract).first()))
    new = reverse("customers:mandate-new", args=[contract.customer_id])
    links = [
        Link("Mandat erfassen", f"{new}?{urlencode({'vertrag': contract.number})}"),
        Link("Erstattungskonto", reverse("payments:refund-account", args=[contract.pk])),
    ]
    return facts_panel("Zahlweg", facts, links)


@registry.panel(Mandate)
def _debits(request: HttpRequest, mandate: Mandate) -> Panel:
    items = mandate.debits.select_related("batch", "contract").order_by("-pk")[:24]
    return table_panel(
        "Letzte Lastschriften",
        DebitTable(items, exclude=["holder"]),
        empty="Mit diesem Mandat wurde hier noch nichts eingezogen.",
    )


@registry.panel(DebitBatch, order=5)
def _new_file(request: HttpRequest, batch: DebitBatch) -> Panel | None:
    files = documents.documents_of(batch).filter(kind="sepa")
    if batch.state != batch.State.OPEN or batch.submitted_on or files.count() < 2:
        return None
    advice = "Ein Abschlag ist entfallen. Reichen Sie nur die neue Datei ein, keine zuvor geladene."
    return facts_panel("Die Datei wurde neu erstellt", [("Grund", advice), ("Datei", batch.file)])


@registry.worklist
def _debit_work(user: User, today: date) -> Iterable[WorkItem]:
    batches = visible(DebitBatch.objects.filter(state=DebitBatch.State.OPEN), user)
    yield from open_batches(batches, today, lead_days=1)
    for soon in queries.due_soon(today, user):
        yield WorkItem(
            f"{german.counted(soon.count, 'Forderung', 'Forderungen')} per Lastschrift einziehen",
            proposal_url("payments:debit-proposal", soon.supplier_id),
            detail=f"{soon.supplier_name}: {german.euro(soon.amount)}",
            due=soon.first_due,
        )
    if count := visible(queries.unresolved_returns(), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Rücklastschrift ist', 'Rücklastschriften sind')} unbezahlt",
            f"{reverse('payments:debits')}?unpaid=true",
            Urgency.NOTICE,
            detail="Die Kunden sind um Überweisung gebeten. Sie können auch erneut einziehen.",
        )
