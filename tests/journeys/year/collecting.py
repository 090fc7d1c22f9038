"""The quarterly instalments: eight houses pay by direct debit, the others by transfer."""

import re
from decimal import Decimal
from zlib import crc32

from tests.journeys.year import arithmetic, bank, village
from tests.journeys.year.village import HOUSES, RETURN_FEE, RETURNED, SOLD
from tests.networks.factories import make_iban

_FORGETFUL = HOUSES[-1]


def hand_in_debits(clerk):
    clerk.follows(re.compile("per Lastschrift einziehen"))
    clerk.submits("Lauf erstellen")
    clerk.follows("Zum Ergebnis")
    debits = bank.DebitFile(clerk.downloads("Datei herunterladen"))

    month = clerk.today.month
    expected = {house.iban: arithmetic.instalment(house, month) for house in HOUSES if house.iban}
    if month == 5:
        expected[RETURNED.iban] += RETURNED.instalment + RETURN_FEE
    assert debits.amounts == expected
    return debits


def _transfers(month):
    payers = [
        (house.surname, house.contract, arithmetic.instalment(house, month))
        for house in HOUSES
        if not house.iban and (house, month) != (SOLD, 11)
    ]
    if month > 6:
        payers.append(("Lindner", village.NEW_HOUSE, arithmetic.NEW_INSTALMENT))
    if month > 9:
        payers.append(("Nowak", village.BUYER, arithmetic.BUYERS_INSTALMENT))
    for name, contract, amount in payers:
        purpose = "Heizung" if (contract, month) == (_FORGETFUL.contract, 2) else contract
        iban = make_iban(crc32(contract.encode()))
        yield bank.transfer(
            amount, name=name, iban=iban, purpose=purpose, day=f"2025-{month:02}-14"
        )


def read_statement(clerk, debits, *more):
    entries = [debits.credit(), *_transfers(int(debits.day[5:7])), *more]
    clerk.opens("Zahlungen", "Bankumsätze")
    clerk.follows("Kontoauszug einlesen")
    clerk.imports("auszug.xml", bank.statement(*entries))
    clerk.sees(f"Importiert: {len(entries)} neu")


def a_return_and_a_riddle(clerk, debits):
    read_statement(
        clerk, debits, debits.comes_back(RETURNED.iban, day="2025-02-19", fee=RETURN_FEE)
    )
    clerk.follows("Offene Umsätze klären", "14.02.2025")
    clerk.sees(f"{_FORGETFUL.contract} Anna Aigner")
    clerk.submits("Als Zahlung buchen")
    clerk.opens("Arbeitsliste")
    clerk.follows("1 Rücklastschrift ist unbezahlt", re.compile("Abschlag Februar"))
    clerk.sees("Das Konto war nicht gedeckt")
    clerk.follows("Erneut einziehen")
    clerk.submits("Erneut einziehen")


def payment_for_the_connection():
    amount = village.CONNECTION_COSTS * Decimal("1.19")
    return bank.transfer(amount, name="Lindner", purpose="RE-2025-000001", day="2025-07-15")
