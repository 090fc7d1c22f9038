"""500 invented contracts, made through the imports and operations that a supplier uses.

They are spread evenly over the example tariffs. Each has last year's monthly readings and paid
instalments, and this year's first instalment is open. Four in five pay by direct debit, and one in
ten has missed last year's last instalment.
"""

import random
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from io import StringIO
from pathlib import Path

from django.core.management import call_command
from django.utils import timezone
from stdnum import iban

from billing.account.models import OpenItem
from billing.account.payments import Incoming, book_payments
from billing.instalments.booking import book_due
from billing.instalments.operations import take_over_plans
from contracts.models import Contract
from core.periods import Period
from office.demo import people
from office.demo.stage import Demo
from office.demo.steps.averages import set_averages
from office.demo.steps.networks import prepare_networks, record_heat_fed_in
from tariffs.models import Tariff

CONTRACTS = 500
MARK = "-0000"
"""In every number of the seed; a copy has its own four digits there."""
TODAY = timezone.localdate()
YEAR = TODAY.year - 1

_SHARE_OF_MONTH = (17, 15, 13, 8, 4, 2, 1, 1, 3, 8, 12, 16)


def install() -> None:
    call_command("migrate", verbosity=0)
    prepare_networks(_demo())


def add_contracts(folder: Path) -> None:
    for name, lines in (("contracts", _contract_lines()), ("readings", _reading_lines())):
        path = folder / f"seed-{name}.csv"
        path.write_text("\n".join(lines), encoding="utf-8")
        call_command(f"import_{name}", str(path), stdout=StringIO())
    set_averages(_demo())
    for network_id in Tariff.objects.values_list("network", flat=True):
        record_heat_fed_in(network_id, YEAR, 4_000_000)
    _pay_instalments()


def _demo() -> Demo:
    return Demo(TODAY, CONTRACTS)


def _capacity(n: int) -> int:
    return 10 + n % 97


def _yearly_kwh(n: int) -> int:
    return _capacity(n) * (1200 + n * 37 % 700)


def _contract_lines() -> Iterator[str]:
    codes, rng = sorted(Tariff.objects.values_list("code", flat=True)), random.Random(1)
    yield (
        "Vertragsnummer;Kundennummer;Abnahmestelle;Zählernummer;Name;Straße;PLZ;Ort;Tarif;"
        "Lieferbeginn;Leistung kW;Gebäudeart;Fläche;Größe;Einheit;Einbaustand;Eichjahr;IBAN;"
        "Mandatsreferenz;Mandatsdatum"
    )
    for n in range(CONTRACTS):
        numbers = ";".join(f"{letter}{MARK}{n:03}" for letter in "VKAZ")
        account = f"99999999{n:010}"
        mandate = f"DE{iban.calc_check_digits(f'DE00{account}')}{account};M{MARK}{n:03}"
        yield (
            f"{numbers};{people.person(rng)};{people.street(n)};01234;Musterstadt;"
            f"{codes[n % len(codes)]};01.01.{YEAR};{_capacity(n)};Mehrfamilienhaus;"
            f"{_capacity(n) * 15};1,5;kWh;0;{YEAR - n % 6};"
            + (";;" if n % 5 == 4 else f"{mandate};01.11.{YEAR - 1}")
        )


def _reading_lines() -> Iterator[str]:
    yield "Zählernummer;Datum;Stand"
    for index, month in enumerate(Period.year(YEAR).months(), 1):
        for n in range(CONTRACTS):
            kwh = _yearly_kwh(n) * sum(_SHARE_OF_MONTH[:index]) // 100
            yield f"Z{MARK}{n:03};{month.last};{kwh}"


def _pay_instalments() -> None:
    ids = list(Contract.objects.order_by("number").values_list("pk", flat=True))
    amounts = {pk: Decimal(_yearly_kwh(n) // 75) for n, pk in enumerate(ids)}
    take_over_plans(amounts, today=date(YEAR - 1, 12, 1), actor=None)
    book_due(today=date(YEAR + 1, 1, 20))
    items = OpenItem.objects.filter(entry__service_day__year=YEAR).order_by("due_date", "pk")
    last = {item.contract_id: item.pk for item in items}
    missed = {last.get(pk) for pk in ids[9::10]}
    payments = [
        Incoming(item.contract_id, item.amount, item.due_date)
        for item in items
        if item.pk not in missed
    ]
    book_payments(payments, actor=None)
