"""Builders for accounts. The tariff costs 500 € a year for 10 kW, and 10 ct a kWh."""

from datetime import date
from decimal import Decimal

from billing.account.models import Entry, OpenItem
from billing.account.payments import Incoming, Returned, book_payments, book_returns
from billing.calculation.charges import Charge
from billing.instalments.booking import book_due
from billing.instalments.operations import take_over_plans
from billing.invoices.one_off import draft_one_off_invoice
from billing.invoices.operations import issue
from billing.runs.operations import bill_contract
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer
from tests.meters.factories import make_installation, make_reading

D = Decimal


def make_account(year=2025, *, kwh=30_000, instalment=None, kind="consumer", **overrides):
    """Supplied from 1 January and read on the last day. In 2025, 30,000 kWh cost 4,165.00 €."""
    first = overrides.setdefault("supply_start", date(year, 1, 1))
    overrides.setdefault("customer", make_customer(kind=kind))
    terms = {"instalment_day": 15, "allocate_to_oldest": False, **overrides.pop("terms", {})}
    contract = make_contract(terms=terms, **overrides)
    meter = make_installation(supply_point=contract.supply_point, installed_on=first)
    if kwh is not None:
        make_reading(meter, contract.supply_end or date(year, 12, 31), kwh)
    if instalment:
        take_over_plans({contract.pk: D(instalment)}, today=first, actor=None)
    return contract


def supplier_of(contract):
    return contract.supply_point.network.supplier


def book_instalments(contract, today):
    """All of the contract's instalments so far, oldest first."""
    book_due(today=today, contract_ids=[contract.pk])
    return list(
        contract.entries.filter(kind=Entry.Kind.INSTALMENT, reverses=None).order_by("due_date")
    )


def pay(contract, amount, day, *claims, **more):
    named = tuple(claim.pk for claim in claims)
    payment = Incoming(contract.pk, D(amount), day, item_ids=named, **more)
    return book_payments([payment], actor=None)[0]


def pay_each(claims):
    """On its due date, by direct debit."""
    payments = [
        Incoming(claim.contract_id, claim.amount, claim.due_date, "", "debit", (claim.pk,))
        for claim in claims
    ]
    return book_payments(payments, actor=None)


def send_back(payment, day, fee="0"):
    return book_returns([Returned(payment.pk, day, "Deckung fehlt", D(fee))], actor=None)[0]


def annual_bill(contract, today):
    before = set(contract.invoices.values_list("pk", flat=True))
    bill_contract(contract, today=today, actor=None, issue=True)
    invoice = contract.invoices.exclude(pk__in=before).order_by("pk").last()
    return issue(invoice, today=today, actor=None) if invoice.is_draft else invoice


def one_off_invoice(contract, today, *nets_and_rates, payment_days=None):
    charges = [Charge("Leistung", D(1), "Stück", D(net), D(rate)) for net, rate in nets_and_rates]
    draft = draft_one_off_invoice(
        contract,
        subject="Leistungen",
        charges=charges,
        service_date=today,
        today=today,
        actor=None,
        payment_days=payment_days,
    )
    return issue(draft, today=today, actor=None)


def claim_of(invoice):
    return Entry.objects.get(invoice=invoice, kind=Entry.Kind.INVOICE)


def open_items(contract):
    """Text and open amount, by due date."""
    items = OpenItem.objects.filter(contract=contract).order_by("due_date", "pk")
    return [(text, str(amount)) for text, amount in items.values_list("entry__text", "amount")]
