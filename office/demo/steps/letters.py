"""Letters of the office's own, a price round to announce, and a bill with a year before it."""

from billing.runs.operations import bill_contract
from contracts.models import Contract
from contracts.operations.circulars import close_round
from contracts.queries.price_rounds import unannounced
from office.demo.stage import Demo
from tariffs.models import Tariff
from workflows.letters import audiences, operations
from workflows.letters.operations import Text
from workflows.requests.models import CustomerRequest

_EXCHANGE = Text(
    "Wir tauschen Ihren Wärmezähler",
    "die Eichfrist Ihres Zählers {Zähler} in {Abnahmestelle} läuft bald ab. Der Tausch dauert "
    "etwa eine halbe Stunde und kostet Sie nichts.\n\nBitte rufen Sie uns für einen Termin an.",
)
_OPEN_DAY = Text(
    "Tag der offenen Tür im Heizwerk",
    "am ersten Samstag im Mai zeigen wir Ihnen, woher Ihre Wärme kommt. Führungen beginnen um 10 "
    "und um 14 Uhr.\n\nWir freuen uns auf Sie.",
)


def write_to_customers(demo: Demo) -> None:
    """All is shown on the contract of the portal's customer, who asked about the meter."""
    question = CustomerRequest.objects.filter(kind=CustomerRequest.Kind.MESSAGE).order_by("pk")
    asked = question.exclude(contract=None).first()
    contract = asked.contract if asked and asked.contract else Contract.objects.earliest("pk")
    supplier, today, clerk = contract.supplier, demo.today, demo.clerk
    operations.save_template(supplier, "Zählerwechsel", _EXCHANGE)
    operations.save_template(supplier, "Einladung", _OPEN_DAY)
    letter = operations.draft(
        audiences.of_record(contract, today), supplier, _EXCHANGE, actor=clerk
    )
    operations.send(letter, leave_out_incomplete=False, today=today, actor=clerk)
    network = audiences.of_record(contract.supply_point.network, today)
    operations.draft(network, supplier, _OPEN_DAY, actor=clerk)

    rounds = sorted(unannounced(Tariff.objects.all(), today), key=lambda pair: pair[1])
    for tariff, day in rounds[:-1]:
        close_round(tariff, day, "Für die Vorführung erfunden", today=today, actor=clerk)
    if demo.size > 1:
        bill_contract(contract, year=demo.open_year, issue=True, today=today, actor=clerk)
