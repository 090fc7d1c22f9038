"""Which supplier owns which bank account, and on which of them an entry's money moved."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db.models import Max

from billing.account.models import Entry
from core import bulk
from core.chunks import chunks
from networks.models import BankAccount, Supplier
from payments.statements.models import BankBooking

_Kind = Entry.Kind
_THROUGH_THE_BANK = (_Kind.PAYMENT, _Kind.REFUND, _Kind.RETURN, _Kind.BANK_FEE)


def owners_by_account() -> defaultdict[str, list[int]]:
    """The ids of the suppliers that have or had each IBAN. Suppliers can share an account."""
    owners = defaultdict(list)
    main = Supplier.objects.exclude(iban="").order_by("pk").values_list("iban", "pk")
    others = BankAccount.objects.order_by("supplier_id").values_list("iban", "supplier_id")
    for iban, supplier_id in dict.fromkeys([*main, *others]):
        owners[iban].append(supplier_id)
    return owners


@contextmanager
def booking_on(account: str, contract_ids: Collection[int]) -> Iterator[None]:
    """Notes the account for the money that is booked meanwhile to these locked contracts.

    A supplier with one account needs no such note.
    """
    several = set(BankAccount.objects.values_list("supplier_id", flat=True))
    if not several:
        yield
        return
    mark = Entry.objects.aggregate(last=Max("pk"))["last"] or 0
    yield
    fresh = Entry.objects.filter(pk__gt=mark, kind__in=_THROUGH_THE_BANK, supplier__in=several)
    for chunk in chunks(set(contract_ids)):
        booked = fresh.filter(contract_id__in=chunk, bank_booking__isnull=True)
        bulk.insert(
            BankBooking(entry_id=pk, account=account) for pk in booked.values_list("pk", flat=True)
        )
