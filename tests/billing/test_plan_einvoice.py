from datetime import date
from decimal import Decimal

import pytest

from billing.einvoice.files import embedded_xml
from billing.einvoice.plans import send_plan_letter
from billing.instalments import letters, operations, queries
from core import documents, pdf, registry
from core.jobs import run_pending
from core.models import Message
from tests.billing.factories import make_billable
from tests.billing.rules import breaches, values
from tests.billing.running import issued
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer

pytestmark = pytest.mark.django_db

TODAY = date(2025, 1, 2)
LEITWEG_ID = "04011000-1234512345-06"


def plan_for(**customer):
    contract = make_contract(customer=make_customer(**customer))
    operations.take_over_plans({contract.pk: Decimal(400)}, today=TODAY, actor=None)
    return queries.current_plan(contract)


def send(plan):
    rows = letters.rows_of(plan)
    context = {"plan": plan, "rows": rows}
    template = "billing/instalments/letter.html"
    return send_plan_letter(plan, template, context, rows=rows, debit=None, subject="Plan")


@pytest.mark.parametrize(
    ("kind", "format_name"), [("business", "zugferd"), ("public", "xrechnung")]
)
@pytest.mark.real_pdfs
def test_a_plan_is_a_standing_e_invoice(kind, format_name):
    plan = plan_for(kind=kind, leitweg_id=LEITWEG_ID if kind == "public" else "")
    letter = send(plan)
    assert send(plan) == letter
    data_file, printed = Message.objects.get().data_file, documents.read(letter)
    xml = documents.read(data_file) if data_file else embedded_xml(printed)
    assert breaches(xml, format_name) == []
    totals = [values(xml, f"{name}Amount") for name in ("TaxBasisTotal", "TaxTotal", "DuePayable")]
    assert totals == [["336.13"], ["63.87"], ["400.00"]]
    assert "336,13 € 19 % 63,87 € 400,00 €" in pdf.text(printed)
    assert sum("63,87" in note for note in values(xml, "Content")) == 12


def test_the_instalment_that_a_bill_sets_gets_its_own_e_invoice():
    public = make_billable(customer=make_customer(kind="public", leitweg_id=LEITWEG_ID))
    consumer = make_billable(like=public)
    issued(public, 2025), issued(consumer, 2025)
    run_pending()

    assert queries.current_plan(consumer).letter is None
    message = Message.objects.get(document=queries.current_plan(public).letter)
    xml = documents.read(message.data_file)
    assert (values(xml, "TypeCode")[0], breaches(xml, "xrechnung")) == ("326", [])
    # (500 € + 9,000 kWh × 10 ct) × 1.19 ÷ 12, to whole euros
    assert values(xml, "DuePayableAmount") == ["139.00"]


def test_a_plan_without_leitweg_id_waits_on_the_work_list(office, staff):
    def items():
        found = [item for make in registry.worklist for item in make(staff, TODAY)]
        return [item for item in found if "nicht zugestellt" in item.text]

    plan = plan_for(kind="public")
    assert send(plan) is None
    assert not Message.objects.exists()
    assert "Leitweg-ID" in office.get(items()[0].url).text
    plan.contract.customer.leitweg_id = LEITWEG_ID
    assert send(plan) == Message.objects.get().document
    assert items() == []
