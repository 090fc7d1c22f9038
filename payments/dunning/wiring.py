from collections.abc import Iterable
from datetime import date, timedelta

from django.db.models import Count, QuerySet, Sum
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from billing.account import providers
from billing.account.models import Entry, OpenItem
from billing.account.replacements import contracts_awaiting_replacement
from billing.account.views.reading import account_panels
from billing.instalments.providers import dropping
from contracts.documents import providers as printed
from contracts.models import Contract
from core import german, registry
from core.access import visible
from core.models import Actor, User
from core.pages import Fact, Link, Panel, facts_of, facts_panel, table_panel
from core.registry import Section, Urgency, WorkItem
from networks.models import Supplier
from payments.debits.queries import claims_in_collection
from payments.dunning import corrections, fees, holds, queries
from payments.dunning.models import DunningRun, Hold, Suspension
from payments.dunning.views.runs import NoticeTable, State

_SHOWN = 10
_WORTH_A_LOOK = timedelta(days=7)

registry.nav(Section.PAYMENTS, "Mahnwesen", "payments:dunning-runs", 60)
providers.deferrals(queries.deferrals)
providers.replacing(corrections.recompute_charges)
providers.inherited(holds.pass_on)
printed.fees(fees.fees)


@providers.cancelling
def _withdraw_demands(claim: Entry, day: date, actor: Actor) -> None:
    corrections.withdraw_demands([claim.pk], "Die gemahnte Rechnung ist storniert.", day, actor)
    if claim.settles_from is None:
        corrections.waive_charges(claim, day, actor)


@dropping
def _withdraw_for_instalments(claims: QuerySet[Entry], day: date, actor: Actor) -> None:
    dunned = set(claims.filter(dunning_notices__isnull=False).values_list("pk", flat=True))
    corrections.withdraw_demands(dunned, "Ein gemahnter Abschlag ist entfallen.", day, actor)


@registry.worklist
def _dunning(user: User, today: date) -> Iterable[WorkItem]:
    proposals = visible(DunningRun.objects.filter(approved_on__isnull=True), user)
    for run in proposals.select_related("supplier"):
        yield WorkItem(f"{run} freigeben", run.get_absolute_url(), detail=str(run.supplier))
    late = visible(OpenItem.objects.overdue(today - _WORTH_A_LOOK), user)
    late = queries.without_holds(late, today).exclude(pk__in=claims_in_collection())
    late = late.exclude(contract__in=contracts_awaiting_replacement())
    sums = late.aggregate(count=Count("pk"), amount=Sum("amount"))
    if sums["count"]:
        counted = german.counted(sums["count"], "Forderung", "Forderungen")
        yield WorkItem(
            f"{counted} seit über einer Woche fällig",
            reverse("payments:dunning-runs"),
            Urgency.NOTICE,
            german.euro(sums["amount"]),
        )
    if count := visible(queries.expired_warnings(today), user).count():
        counted = german.counted(count, "Sperrandrohung", "Sperrandrohungen")
        yield WorkItem(f"{counted} ohne Zahlung abgelaufen", reverse("payments:warnings"))
    plans = visible(Hold.objects.select_related("contract"), user)
    for plan in queries.broken_plans(plans, today)[:_SHOWN]:
        yield WorkItem(
            f"Ratenplan nicht eingehalten: {plan.contract.number}", plan.get_absolute_url()
        )


@registry.worklist
def _suspensions(user: User, today: date) -> Iterable[WorkItem]:
    running = visible(Suspension.objects.filter(ended_on__isnull=True), user)
    for suspension in queries.paid_up(running, today).select_related("contract")[:_SHOWN]:
        step = "Versorgung wieder aufnehmen" if suspension.suspended_on else "Sperre zurücknehmen"
        yield WorkItem(
            f"{step}: {suspension.contract.number}",
            suspension.get_absolute_url(),
            Urgency.BLOCKED,
            "Rückstand und Kosten sind nicht mehr offen.",
        )
    if count := running.filter(suspended_on__isnull=True).count():
        counted = german.counted(count, "angeordnete Sperre", "angeordnete Sperren")
        yield WorkItem(f"{counted} noch nicht ausgeführt", reverse("payments:suspensions"))


def _running_suspension(contract: Contract) -> Suspension | None:
    return contract.suspensions.filter(ended_on__isnull=True).first()


@account_panels.at(20)
def _arrears(request: HttpRequest, contract: Contract) -> Panel:
    def link(label: str, name: str) -> Link:
        return Link(label, reverse(f"payments:{name}", args=[contract.pk]))

    in_force = Hold.objects.in_force(timezone.localdate()).filter(contract=contract)
    facts: list[Fact] = [("Mahnsperre", hold) for hold in in_force] or [("Mahnsperre", "keine")]
    suspension = _running_suspension(contract)
    facts.append((suspension.state, suspension) if suspension else ("Versorgungssperre", "keine"))
    links = [link("Verzugszinsen", "interest"), link("Vertragsstrafe", "penalty")]
    if contract.open_items.filter(amount__gt=0).exists():
        links[:0] = [link("Einwand erfassen", "dispute"), link("Ratenplan", "payment-plan")]
    if suspension is None:
        links.append(link("Sperre anordnen", "suspension-order"))
    return facts_panel("Rückstände", facts, links)


@account_panels.at(30)
def _letters(request: HttpRequest, contract: Contract) -> Panel | None:
    sent = contract.dunning_notices.filter(state=State.SENT).select_related("letter")
    if not (notices := list(sent.order_by("-pk")[:_SHOWN])):
        return None
    table = NoticeTable(notices, exclude=["contract", "customer", "state"])
    return table_panel("Mahnschreiben", table, empty="")


@registry.panel(Contract, 5)
def _suspended(request: HttpRequest, contract: Contract) -> Panel | None:
    if suspension := _running_suspension(contract):
        return facts_panel("Versorgungssperre", [(suspension.state, suspension)])
    return None


@registry.panel(Supplier, 62)
def _rules(request: HttpRequest, supplier: Supplier) -> Panel:
    shown = ("grace_days", "payment_days", "charges_from", "consumer_fee", "suspension_minimum")
    return facts_panel(
        "Mahnwesen",
        facts_of(queries.rules_of(supplier.pk), *shown),
        [Link("Mahnregeln ändern", reverse("payments:dunning-rules", args=[supplier.pk]))],
    )
