from datetime import date

from django.db import transaction

from billing.account import ledger
from billing.invoices.remedies import Reason
from billing.runs import execution
from billing.runs.models import BillingRun, Outcome
from contracts.models import Contract
from core import audit, german
from core.access import visible
from core.errors import Refused
from core.models import Actor
from meters.estimates.operations import estimate_for_bill
from networks.models import Network, Supplier
from tariffs.models import Price

FIRST_YEAR, LAST_YEAR = 1900, 2199


@transaction.atomic
def create_run(
    *,
    year: int | None,
    actor: Actor,
    issue: bool = False,
    supplier: Supplier | None = None,
    network: Network | None = None,
    contract: Contract | None = None,
    price: Price | None = None,
    rebills: bool = False,
) -> BillingRun:
    """For the periods that end in `year`, or for all that are over. `execution.execute` runs it."""
    if year is not None and not FIRST_YEAR <= year <= LAST_YEAR:
        raise Refused(f"Das Jahr {year} kann nicht stimmen.", field="year")
    if contract and network and contract.supply_point.network != network:
        raise Refused(f"Der Vertrag gehört nicht zum Netz {network}.", field="contract")
    network = contract.supply_point.network if contract else network
    if network and supplier and network.supplier != supplier:
        raise Refused(f"Das Netz {network} gehört nicht zu {supplier}.", field="network")
    supplier = network.supplier if network else supplier or _only_supplier_of(actor)
    run = BillingRun.objects.create(
        year=year,
        supplier=supplier,
        network=network,
        contract=contract,
        price=price,
        rebills=rebills,
        issue=issue,
        created_by=actor,
    )
    audit.record(actor, run, "Begonnen, mit sofortiger Ausstellung" if issue else "Begonnen")
    return run


def _only_supplier_of(actor: Actor) -> Supplier | None:
    """None stands for all suppliers, which only those may bill who see them all."""
    suppliers = list(visible(Supplier.objects.all(), actor)[:2])
    if len(suppliers) == 1:
        return suppliers[0]
    if actor and not actor.sees_all_suppliers:
        raise Refused("Bitte wählen Sie den Versorger.", field="supplier")
    return None


def bill_contract(
    contract: Contract, *, today: date, actor: Actor, issue: bool = False, year: int | None = None
) -> BillingRun:
    """Everything of one contract that is due, such as its final bill, without a job."""
    run = create_run(year=year, actor=actor, issue=issue, contract=contract)
    execution.execute(run, today=today)
    return run


@transaction.atomic
def rewind(run: BillingRun, *, actor: Actor) -> None:
    """Lets a finished run start over, after what blocked it was mended."""
    finished = BillingRun.objects.filter(pk=run.pk, finished_at__isnull=False)
    if finished.update(finished_at=None, reached=0, not_due=0):
        run.warnings.all().delete()
        audit.record(actor, run, "Erneut gerechnet")
    run.refresh_from_db()


def estimate_readings(run: BillingRun, *, today: date, actor: Actor) -> tuple[int, int]:
    """Estimates what the blocked contracts lack. Returns (estimated, impossible)."""
    blocked = run.outcomes.filter(state=Outcome.State.BLOCKED).order_by("pk")
    estimated = impossible = 0
    for outcome in list(blocked.select_related("contract__supply_point")):
        for day in sorted({Reason(*cause).estimate_day for cause in outcome.causes} - {""}):
            point = outcome.contract.supply_point
            try:
                made = estimate_for_bill(point, date.fromisoformat(day), actor=actor, today=today)
            except Refused:
                impossible += 1
            else:
                estimated += len(made)
    return estimated, impossible


def discard_drafts(run: BillingRun, *, actor: Actor) -> int:
    drafts, count = run.invoices.drafts(), 0
    while ids := list(drafts.values_list("contract_id", flat=True)[: execution.CHUNK_SIZE]):
        with transaction.atomic():
            ledger.lock(ids)
            _, deleted = drafts.filter(contract_id__in=ids).defer("stored").delete()
            count += deleted.get("billing.Invoice", 0)
    audit.record(actor, run, f"{german.counted(count, 'Entwurf', 'Entwürfe')} verworfen")
    return count
