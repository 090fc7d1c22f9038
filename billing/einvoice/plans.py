"""The instalment plan's letter, which is an invoice and so an e-invoice for those who get them.

It is a standing invoice: its totals are the first instalment's, so that a customer's software
pays no more than is due, and its notes list every instalment with its VAT.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any, Protocol

from django.db import transaction
from django.template.loader import render_to_string

from billing.content import InvoiceContent, Line, Payment, VatSum
from billing.documents import wording
from billing.einvoice.formats import EInvoiceError, Format
from billing.einvoice.issuing import Files, make_files, store_files
from billing.einvoice.models import PlanFailure
from billing.einvoice.terms import PARTIAL_INVOICE
from billing.instalments.models import Plan
from billing.invoices import parties
from core import german, letters, pdf
from core.models import Document, Message
from core.money import vat_within
from customers.delivery import Delivery, deliver_all
from customers.mandates.queries import DebitDetails


class Instalment(Protocol):
    @property
    def service_day(self) -> date: ...
    @property
    def due_date(self) -> date: ...
    @property
    def debit_day(self) -> date: ...
    @property
    def gross(self) -> Decimal: ...
    @property
    def vat_rate(self) -> Decimal: ...


@transaction.atomic
def send_plan_letter(
    plan: Plan,
    template: str,
    context: Mapping[str, Any],
    *,
    rows: Sequence[Instalment],
    debit: DebitDetails | None,
    subject: str,
) -> Document | None:
    """Files the letter with the contract and delivers it, once.

    None if its e-invoice cannot be made: then nothing goes out, and the work list says why.
    """
    contract, key = plan.contract, f"plan:{plan.pk}"
    Plan.objects.select_for_update().get(pk=plan.pk)
    while withdrawn := Message.objects.filter(key=key).exclude(superseded="").first():
        key = f"plan:{plan.pk}:after:{withdrawn.pk}"
    if earlier := Document.objects.filter(messages__key=key).first():
        return earlier
    try:
        made = _files(plan, template, context, rows, debit, subject)
    except EInvoiceError as error:
        PlanFailure.objects.update_or_create(plan=plan, defaults={"message": error.message})
        return None
    PlanFailure.objects.filter(plan=plan).delete()
    letter, xml = store_files(contract, made, name=subject, title=subject, kind="instalment_plan")
    supplier = contract.supply_point.network.supplier
    deliver_all([Delivery(contract.customer, letter, supplier, key, subject, data_file=xml)])
    return letter


def _files(
    plan: Plan,
    template: str,
    context: Mapping[str, Any],
    rows: Sequence[Instalment],
    debit: DebitDetails | None,
    subject: str,
) -> Files:
    contract = plan.contract
    customer, supplier = contract.customer, contract.supply_point.network.supplier
    frame = letters.letter_context(
        supplier.letterhead(),
        customer.recipient(),
        subject=subject,
        day=plan.announced_on,
        info=[("Kundennummer", customer.number), ("Vertrag", contract.number)],
    )
    about = {"contract": contract, "customer": customer, "supplier": supplier}
    html = render_to_string(template, {**about, **context, **frame})

    def render(archival: bool) -> bytes:
        return pdf.render(html, colour=supplier.colour, archival=archival)

    if not rows:  # a plan that asks for nothing is no invoice
        return Files(Format.PDF, render(False))
    content = _content(plan, rows, debit)
    return make_files(
        content, render, customer=customer, supplier=supplier, type_code=PARTIAL_INVOICE
    )


def _content(plan: Plan, rows: Sequence[Instalment], debit: DebitDetails | None) -> InvoiceContent:
    contract, first = plan.contract, rows[0]
    network = contract.supply_point.network
    vat = vat_within(first.gross, first.vat_rate)
    net = first.gross - vat
    line = Line(
        kind="one_off",
        component="",
        label=f"Abschlag Wärmelieferung {german.month(first.service_day)}",
        period=None,
        quantity=Decimal(1),
        unit="",
        price=net,
        price_unit="€",
        net=net,
        vat_rate=first.vat_rate,
    )
    return InvoiceContent(
        kind="one_off",
        number=plan.number,
        date=plan.announced_on,
        seller=parties.seller_of(network.supplier),
        buyer=parties.buyer_of(contract.customer),
        supply=parties.supply_of(contract, network, ""),
        period=None,
        lines=(line,),
        vat_sums=(VatSum(first.vat_rate, net, vat),),
        payment=Payment("debit", first.debit_day, debit.iban, debit.reference)
        if debit
        else Payment("transfer", first.due_date),
        subject="Dauerrechnung über Abschläge. Die Beträge gelten für den ersten Abschlag; der "
        "Plan gilt, bis ein neuer ihn ablöst.",
        service_date=first.service_day,
        notes=tuple(_note(row, row.debit_day if debit else row.due_date) for row in rows),
    )


def _note(row: Instalment, due: date) -> str:
    vat = vat_within(row.gross, row.vat_rate)
    return (
        f"Abschlag {german.month(row.service_day)}, fällig am {german.day(due)}: "
        f"{german.euro(row.gross)}, davon {german.euro(row.gross - vat)} netto und "
        f"{german.euro(vat)} Umsatzsteuer ({wording.percent(row.vat_rate)})."
    )
