"""What the office has done besides billing: a refund, exports, notes and a customer erased."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from billing.account.operations import mark_for_refund, record_payment
from billing.account.payments import Incoming
from contracts.models import Contract
from core.models import Note, User
from core.outbox.printing import start_batches, waiting_letters
from core.periods import DAY, Period
from core.rights import Role
from core.workdays import TARGET, add_working_days
from customers.models import Customer
from customers.operations import save_customer
from networks.models import Supplier
from office.api.models import Scope
from office.api.tokens import create_token
from office.demo.stage import Demo
from payments.bookkeeping import exports, unbilled
from payments.refunds.operations import NothingToRefund, create_batch
from workflows.privacy.erasure import erase

_NOTES = (
    "Anruf: Am besten ab 16 Uhr zu erreichen. Der Kellerschlüssel liegt beim Nachbarn.",
    "Fragt nach einer kleineren Anschlussleistung, sobald das Dach gedämmt ist.",
)


def refund_a_double_payment(demo: Demo) -> None:
    settled = Contract.objects.filter(pk__in=demo.contract_ids[:24]).exclude(
        entries__open_item__amount__gt=0
    )
    if (contract := settled.filter(customer__mandates__isnull=False).first()) is None:
        return
    paid = Incoming(contract.pk, Decimal(250), demo.today - DAY, "Versehentlich überwiesen")
    record_payment(contract, paid, today=demo.today, actor=demo.clerk)
    mark_for_refund(contract, to_refund=True, actor=demo.clerk)
    with suppress(NothingToRefund):
        day = add_working_days(demo.today, 1, TARGET)
        create_batch(contract.supplier, day=day, today=demo.today, actor=demo.clerk)


def keep_the_books(demo: Demo) -> None:
    """The first supplier with contracts exports the month of its annual bills."""
    supplier = Contract.objects.earliest("pk").supplier
    january = Period(date(demo.open_year, 1, 1), date(demo.open_year, 1, 31))
    export = exports.start(supplier, january, today=demo.today, actor=demo.clerk)
    exports.write(export, actor=demo.clerk)
    if demo.is_small:
        unbilled.make_report(supplier, date(demo.open_year, 12, 31), actor=demo.clerk)


def tend_the_files(demo: Demo) -> None:
    for text, customer in zip(_NOTES, Customer.objects.order_by("pk")[:2], strict=False):
        Note.objects.create(owner=customer, text=text, created_by=demo.clerk)
    if letter := waiting_letters().order_by("pk").first():
        assert letter.supplier_id
        start_batches(letter.supplier_id, duplex=False, actor=demo.clerk)
    admin = User.objects.filter(role=Role.ADMIN).latest("pk")
    create_token(
        name="Ablese-App (erfunden)",
        scopes=[Scope.READINGS_READ],
        suppliers=Supplier.objects.all(),
        actor=admin,
        today=demo.today,
    )
    _erase_an_enquirer(demo, admin)


def _erase_an_enquirer(demo: Demo, admin: User) -> None:
    """Nothing came of the enquiry, so nothing has to be retained."""
    supplier = Supplier.objects.earliest("pk")
    address = {"street": "Feldweg 3", "postcode": supplier.postcode, "city": supplier.city}
    customer = save_customer(Customer(name="Merle Anfrager", **address))
    customer.suppliers.add(supplier)
    erase(customer, today=demo.today, actor=admin)
