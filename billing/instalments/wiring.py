from collections.abc import Iterable
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest
from django.urls import reverse

from billing.account.views.reading import account_panels
from billing.instalments import queries
from billing.instalments.skip_views import skips_panel
from billing.instalments.supply_changes import follow_supply
from billing.instalments.views import plans_panel
from billing.invoices.models import Invoice
from contracts import providers
from contracts.models import Contract
from contracts.queries import load_facts
from contracts.queries.prices import latest_price_change
from core import german, registry
from core.access import visible
from core.models import User
from core.pages import Link, Panel, facts_of, facts_panel
from core.registry import Section, WorkItem
from networks.models import Supplier
from tariffs.models import Price, Tariff

_NEW = timedelta(days=90)
_LOOKED_AT = 20
_MOST_NEW = 200

registry.nav(Section.PAYMENTS, "Abschläge", "billing:plans", 15)
account_panels.at(10)(plans_panel)
account_panels.at(11)(skips_panel)
providers.supply_changed(follow_supply)


@registry.worklist
def _new_contracts_without_plan(user: User, today: date) -> Iterable[WorkItem]:
    """A contract that began here is new until its first bill, which sets an instalment."""
    billed = Invoice.objects.for_supply().filter(contract=OuterRef("pk"))
    unbilled = ~Q(origin=Contract.Origin.IMPORT) & Q(~Exists(billed), supply_start__isnull=False)
    new = visible(queries.without_plan(today), user).filter(
        Q(supply_start__gte=today - _NEW) | unbilled
    )
    ids = list(new.order_by("-pk").values_list("pk", flat=True)[:_MOST_NEW])
    facts = load_facts(ids).values() if ids else []
    if count := sum(bool(one.terms_on(today).instalments_per_year) for one in facts):
        counted = german.counted(count, "neuer Vertrag", "neue Verträge")
        more = "Mindestens " if len(ids) == _MOST_NEW else ""
        yield WorkItem(f"{more}{counted} ohne Abschlagsplan", reverse("billing:plans-missing"))


@registry.worklist
def _plans_without_heat(user: User, today: date) -> Iterable[WorkItem]:
    plans = visible(queries.outgrown_plans().exclude(contract__supply_end__lt=today), user)
    for plan in plans.order_by("pk")[:_LOOKED_AT]:
        yield WorkItem(
            f"Abschlag für {plan.contract} neu festsetzen",
            reverse("billing:plan-new", args=[plan.contract_id]),
            detail=f"Die {german.euro(plan.amount)} stammen aus der Zeit vor dem Lieferbeginn.",
        )


@registry.action(Invoice, 10)
def _keep_agreed(invoice: Invoice) -> Iterable[Link]:
    if invoice.is_draft and invoice.content.next_instalment:
        for plan in queries.agreed_plans().filter(contract=invoice.contract_id, keep=False):
            query = {"next": invoice.get_absolute_url()}
            yield Link(
                "Abschlag beibehalten", reverse("billing:plan-keep", args=[plan.pk], query=query)
            )


@registry.action(Tariff, 80)
def _adjust(tariff: Tariff) -> Iterable[Link]:
    query = {"tariff": str(tariff.pk)}
    if day := latest_price_change(tariff):
        query["start"] = german.day(day)
    yield Link("Abschläge anpassen", reverse("billing:plans-adjust", query=query))


@registry.action(Price, 80)
def _follow_price(price: Price) -> Iterable[Link]:
    if price.state == Price.State.RELEASED:
        query = {"tariff": str(price.version.tariff_id), "start": german.day(price.valid_from)}
        yield Link("Abschläge anpassen", reverse("billing:plans-adjust", query=query))


@registry.panel(Supplier, 60)
def _rules(request: HttpRequest, supplier: Supplier) -> Panel:
    rules = queries.rules_by_supplier()[supplier.pk]
    return facts_panel(
        "Abschläge",
        facts_of(rules, "lead_days", "offset_credits", "lower_percent", "raise_percent"),
        [Link("Regeln ändern", reverse("billing:instalment-rules", args=[supplier.pk]))],
    )
