"""Every table that holds data on a customer. A test fails for one that is missing here."""

from collections.abc import Callable, Iterable

from django.db.models import Q

from billing.account.models import Allocation, Deducted, Entry, OpenItem, Receipt
from billing.documents.models import FileFailure, InvoiceFile
from billing.einvoice.models import PlanFailure
from billing.instalments.models import Plan, Skip
from billing.invoices.models import Invoice, InvoiceVat
from billing.one_offs.models import OneOffLine
from billing.outdated.models import OutdatedInvoice
from billing.runs.models import BillingRun, Outcome, Part, RunWarning
from contracts import models as contracts
from core import registry
from customers.mandates.models import Mandate, MandateCoverage
from customers.models import Customer, Estate, Move
from payments.bookkeeping.models import BorneFee
from payments.bookkeeping.retention import Record
from payments.debits.models import DebitItem, DebitNotice
from payments.dunning.models import DunningNotice, Hold, Suspension
from payments.refunds.models import RefundAccount, RefundItem
from payments.statements.models import Assignment, BankBooking, BankLine
from workflows.letters.models import Addressee, Letter
from workflows.metering.models import ExcessCharge, UsageNotice
from workflows.privacy import connections
from workflows.privacy.holdings import (
    Holding,
    Person,
    of_contract,
    of_customer,
    of_customer_or_sender,
)
from workflows.requests.models import OPEN, CustomerRequest

more_holdings: registry.Hooks[Callable[[], Iterable[Holding]]] = registry.Hooks()
"""The tables of apps above this one."""

_LETTER, _INVOICE, _BOOKS = Record.LETTER, Record.INVOICE, Record.BOOKS
_OF_CONTRACT = of_contract()
_OF_SENDER = of_customer_or_sender("sender_email", ~Q(state__in=OPEN))
# No business letters, so they go at once, as notes do.
_OFFICE_NOTES = Q(kind__in=[CustomerRequest.Kind.CALL, CustomerRequest.Kind.FOLLOW_UP])
_BANK_TEXTS = ("name", "purpose", "iban", "booking_text", "end_to_end_id", "mandate_reference")
_NAMELESS_LINE = {
    **dict.fromkeys(_BANK_TEXTS, ""),
    "hints": [],
    "split": [],
    "remark": "Die Angaben zur Person sind gelöscht.",
    "state": BankLine.State.IGNORED,
}


def _shared_lines(person: Person) -> Q:
    others = Assignment.objects.exclude(contract__in=person.contract_ids)
    own = Assignment.objects.filter(contract__in=person.contract_ids).values("line")
    return Q(pk__in=others.filter(line__in=own).values("line"))


def _own_lines(person: Person) -> Q:
    ibans = {iban for _, iban in person.accounts}
    assigned = Assignment.objects.filter(contract__in=person.contract_ids).values("line")
    suppliers = person.customer.suppliers.all()
    unassigned = BankLine.objects.filter(iban__in=ibans, assignments=None, supplier__in=suppliers)
    return Q(pk__in=assigned) & ~_shared_lines(person) | Q(pk__in=unassigned.values("pk"))


_CONTRACTS = [
    Holding(contracts.Contract, of_contract("id"), _LETTER, ["signed_on", "supply_end"]),
    Holding(contracts.Conditions, _OF_CONTRACT, _LETTER),
    Holding(contracts.AgreedPrice, _OF_CONTRACT, _LETTER),
    Holding(contracts.Takeover, _OF_CONTRACT, _LETTER),
    Holding(contracts.Event, _OF_CONTRACT, _LETTER, ["day"], private=["previous"]),
    Holding(contracts.Amendment, _OF_CONTRACT, _LETTER),
    Holding(contracts.ContractClause, _OF_CONTRACT, _LETTER, private=["key", "after"]),
    Holding(contracts.ContractAnnex, _OF_CONTRACT, _LETTER),
    Holding(contracts.SignedText, _OF_CONTRACT, _LETTER, private=["sections"]),
    Holding(contracts.Deadline, _OF_CONTRACT),
    Holding(Move, of_customer(), private=["left_place"]),
    Holding(
        Estate,
        of_customer(),
        _LETTER,
        ["recorded_on", "filed_on", "ended_on"],
        blank={"email": ""},
        addresses=["email"],
    ),
    # What was sent of a letter is kept as a document of the customer or contract.
    Holding(Letter, of_customer()),
    Holding(Addressee, of_customer(), exported=False),
    Holding(UsageNotice, _OF_CONTRACT, _LETTER, ["last_day"]),
    Holding(
        CustomerRequest,
        lambda person: _OF_SENDER(person) & ~_OFFICE_NOTES,
        _LETTER,
        ["received_at", "answered_at"],
        blank={"sender_email": "", "sender_phone": "", "successor_email": ""},
        addresses=["sender_email"],
    ),
    Holding(CustomerRequest, lambda person: Q(customer=person.customer) & _OFFICE_NOTES),
]
_BILLING = [
    Holding(Invoice, _OF_CONTRACT, _INVOICE, ["date"], private=["stored", "shared", "version"]),
    Holding(InvoiceVat, of_contract("invoice__contract"), _INVOICE),
    Holding(InvoiceFile, of_contract("invoice__contract"), _INVOICE, exported=False),
    Holding(FileFailure, of_contract("invoice__contract"), _INVOICE, exported=False),
    Holding(OutdatedInvoice, of_contract("invoice__contract"), _INVOICE, private=["fingerprint"]),
    Holding(OneOffLine, _OF_CONTRACT, _INVOICE),
    Holding(ExcessCharge, _OF_CONTRACT, _INVOICE),
    Holding(BillingRun, _OF_CONTRACT, _INVOICE, exported=False),
    Holding(Part, of_contract("run__contract"), exported=False),
    Holding(RunWarning, of_contract("run__contract"), exported=False),
    Holding(Outcome, _OF_CONTRACT, exported=False),
    Holding(Plan, _OF_CONTRACT, _LETTER),
    Holding(Skip, _OF_CONTRACT, _LETTER),
    Holding(PlanFailure, of_contract("plan__contract"), exported=False),
    Holding(Entry, _OF_CONTRACT, _BOOKS, ["date", "booked_at"], private=["key"]),
    Holding(Allocation, of_contract("claim__contract"), _BOOKS, ["date"]),
    Holding(Receipt, _OF_CONTRACT, _BOOKS),
    Holding(Deducted, of_contract("entry__contract"), _BOOKS),
    Holding(OpenItem, _OF_CONTRACT, _BOOKS),
]
_PAYMENTS = [
    Holding(Mandate, of_customer(), _LETTER, ["signed_on", "last_used_on"]),
    Holding(MandateCoverage, of_customer("mandate__customer"), _LETTER),
    Holding(RefundAccount, _OF_CONTRACT),
    Holding(DebitItem, _OF_CONTRACT, _INVOICE, ["batch__day"]),
    Holding(DebitNotice, _OF_CONTRACT, _LETTER, ["announced_on"]),
    Holding(RefundItem, _OF_CONTRACT, _INVOICE, ["batch__day"]),
    Holding(Hold, _OF_CONTRACT, _LETTER),
    Holding(DunningNotice, _OF_CONTRACT, _LETTER, ["sent_on"]),
    Holding(Suspension, _OF_CONTRACT, _LETTER),
    Holding(BorneFee, of_contract("entry__contract"), _BOOKS, exported=False),
    Holding(BankBooking, of_contract("entry__contract"), _BOOKS, exported=False),
    Holding(Assignment, _OF_CONTRACT, _INVOICE),
    Holding(
        BankLine,
        _own_lines,
        _INVOICE,
        ["booked_on"],
        leave=_NAMELESS_LINE,
        private=["hints", "split", "has_all_hints"],
    ),
    # A payment for several customers is somebody else's data too.
    Holding(BankLine, _shared_lines, _INVOICE, ["booked_on"], leave=_NAMELESS_LINE, exported=False),
]

CUSTOMER = Holding(Customer, of_customer("id"), _LETTER, private=["left_place"])


def holdings() -> list[Holding]:
    higher = [holding for more in more_holdings for holding in more()]
    return [CUSTOMER, *_CONTRACTS, *_BILLING, *_PAYMENTS, *connections.HOLDINGS, *higher]
