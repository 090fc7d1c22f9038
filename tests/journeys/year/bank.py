"""The bank: it reads the debit file that the clerk hands in, and writes statements."""

from collections import Counter
from decimal import Decimal
from xml.etree import ElementTree

from tests.journeys.year.village import ACCOUNT
from tests.payments.camt_files import camt, detail, entry


class DebitFile:
    def __init__(self, content):
        order = ElementTree.fromstring(content).find(".//{*}PmtInf")
        self.reference = order.findtext("{*}PmtInfId")
        self.day = order.findtext("{*}ReqdColltnDt")
        self._debits = {}
        self.amounts = Counter()
        for debit in order.iterfind("{*}DrctDbtTxInf"):
            iban = debit.findtext("{*}DbtrAcct//{*}IBAN")
            self._debits[iban] = debit
            self.amounts[iban] += Decimal(debit.findtext("{*}InstdAmt"))

    def credit(self):
        total = sum(self.amounts.values())
        return entry(total, day=self.day, batch=self.reference, text="SAMMELEINZUG")

    def comes_back(self, iban, *, day, fee):
        debit, amount = self._debits[iban], self.amounts[iban]
        returned = detail(
            iban=iban,
            name=debit.findtext("{*}Dbtr/{*}Nm"),
            end_to_end=debit.findtext(".//{*}EndToEndId"),
            mandate=debit.findtext(".//{*}MndtId"),
            original=amount,
            fee=fee,
            reason="AM04",
        )
        return entry(-amount - fee, returned, day=day)


def transfer(amount, *, name, purpose, day, iban=""):
    return entry(amount, detail(purpose=purpose, name=name, iban=iban), day=day)


def statement(*entries):
    return camt(*entries, account=ACCOUNT)
