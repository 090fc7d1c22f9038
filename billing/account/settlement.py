"""What a bill says on its first page: how its balance is settled, and the new instalment."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.db.models import Max

from billing.account.invoices import settled_by
from billing.account.models import ADVANCES, Entry, OpenItem
from billing.content import NextInstalment, Payment
from billing.instalments.models import Plan
from billing.instalments.plans import Planner
from billing.instalments.queries import rules_by_supplier
from billing.instalments.schedule import share_of_year
from billing.invoices.models import Invoice
from contracts.facts import ContractFacts
from core import german
from core.money import ZERO, cents, vat_within
from core.periods import DAY, Period
from customers.mandates.queries import DebitDetails, Payer, debit_details
from tariffs.engine.rates import Rates
from tariffs.reference.queries import heat_vat


@dataclass(frozen=True, slots=True)
class Bill:
    facts: ContractFacts
    period: Period | None
    """None for a one-off invoice."""
    balance: Decimal
    gross: Decimal
    due_date: date
    yearly_cost: Decimal | None = None
    """The period's use scaled to a year, at current prices, gross."""
    last_year_cost: Decimal | None = None
    """The bill's gross scaled to a year; without it, it is scaled by days."""


@dataclass(frozen=True, slots=True)
class Settlement:
    payment: Payment
    next_instalment: NextInstalment | None
    notes: tuple[str, ...]


@dataclass(slots=True)
class _Account:
    """The rest of the account, apart from the instalments that the bill settles."""

    arrears: Decimal = ZERO
    credit: Decimal = ZERO
    closed: Decimal = ZERO


def settle(bills: Sequence[Bill], *, today: date) -> list[Settlement]:
    contract_ids = {bill.facts.id for bill in bills}
    planner, rules, vat = Planner(contract_ids, today), rules_by_supplier(), heat_vat()
    debits = debit_details(
        {Payer(b.facts.number, b.facts.customer_id, b.facts.supplier_id) for b in bills}, on=today
    )
    live = Invoice.objects.live().for_supply().filter(contract_id__in=contract_ids)
    latest: dict[int, date] = dict(live.values_list("contract_id").annotate(Max("last_day")))
    for bill in bills:
        if bill.period:
            latest[bill.facts.id] = max(bill.period.last, latest.get(bill.facts.id, date.min))
    settlements = []
    for bill, account in zip(bills, _accounts(bills, today), strict=True):
        instalment = None
        if bill.period and bill.period.last == latest[bill.facts.id]:
            instalment = _next_instalment(bill, bill.period, planner, vat)
        can_offset = account.arrears > 0 or bool(
            rules[bill.facts.supplier_id].offset_credits
            and instalment
            and instalment.gross >= -bill.balance
        )
        payment = _payment(bill, debits.get(bill.facts.number), can_offset, today)
        settlements.append(Settlement(payment, instalment, _notes(account, bill)))
    return settlements


def _accounts(bills: Sequence[Bill], today: date) -> list[_Account]:
    items = defaultdict(list)
    for contract_id, *item in OpenItem.objects.filter(
        contract_id__in={bill.facts.id for bill in bills}, to_refund=False
    ).values_list("contract_id", "kind", "amount", "due_date", "entry__service_day"):
        items[contract_id].append(item)
    accounts = []
    for bill in bills:
        account = _Account()
        settled = bill.period and settled_by(bill.facts, bill.period)
        for kind, amount, due, service_day in items[bill.facts.id]:
            if amount < 0:
                account.credit -= amount
            elif kind in ADVANCES and settled and service_day in settled:
                account.closed += amount
            elif due < today or kind == Entry.Kind.REFUND:
                account.arrears += amount
        accounts.append(account)
    return accounts


def _next_instalment(
    bill: Bill, period: Period, planner: Planner, vat: Rates
) -> NextInstalment | None:
    """A contract that is billed more than once a year keeps the instalments it has."""
    facts = bill.facts
    if facts.supply_end and facts.supply_end <= period.last:
        return None
    if facts.conditions_on(period.last + DAY).billing_months < 12:
        return None
    if bill.yearly_cost is None or facts.terms_on(planner.today).instalment_method == "last_cost":
        year_days = 366 if period.days == 366 else 365
        cost = bill.last_year_cost or cents(Fraction(bill.gross) * year_days / period.days)
        basis = "Kosten dieser Abrechnung, auf ein Jahr gerechnet"
    else:
        cost, basis = bill.yearly_cost, "Ihr Verbrauch, auf ein Jahr gerechnet, zu heutigen Preisen"
    plan = planner.draft(facts, ZERO, Plan.Origin.BILL, start=period.last + DAY)
    if plan is None or (gross := share_of_year(cost, plan.per_year)) <= 0:
        return None
    rate = vat.on(plan.start)
    return NextInstalment(
        gross=gross,
        vat=vat_within(gross, rate),
        vat_rate=rate,
        first_due=plan.first_due,
        per_year=plan.per_year,
        explanation=f"{basis}: {german.euro(cost)}, geteilt durch {plan.per_year}.",
        day=plan.day,
        own_day=plan.own_day,
        start_month=plan.start_month,
        in_advance=plan.in_advance,
    )


def _payment(bill: Bill, debit: DebitDetails | None, can_offset: bool, today: date) -> Payment:
    if bill.balance > 0 and debit:
        return Payment("debit", debit.first_day(today, bill.due_date), debit.iban, debit.reference)
    if bill.balance > 0:
        return Payment("transfer", bill.due_date)
    if bill.balance == 0:
        return Payment("none")
    if can_offset:
        return Payment("offset")
    days = bill.facts.terms_on(today).credit_days
    due = today + timedelta(days=days) if days else bill.due_date
    return Payment("refund", due, debit.iban if debit else "")


def _notes(account: _Account, bill: Bill) -> tuple[str, ...]:
    notes = []
    if account.closed:
        notes.append(
            f"Nicht gezahlte Abschläge von {german.euro(account.closed)} gehen in dieser Rechnung "
            "auf. Bitte zahlen Sie sie nicht mehr gesondert."
        )
    if account.credit and bill.balance > 0:
        notes.append(
            f"Ihr Konto weist außerdem ein Guthaben von {german.euro(account.credit)} aus. Wir "
            "verrechnen es mit dieser Rechnung; der zu zahlende Betrag sinkt entsprechend."
        )
    if account.arrears:
        notes.append(
            f"Außerhalb dieser Rechnung sind {german.euro(account.arrears)} überfällig."
            + (" Ihr Guthaben verrechnen wir zuerst damit." if bill.balance < 0 else "")
        )
    return tuple(notes)
