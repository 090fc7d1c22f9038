from datetime import date
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.safestring import SafeString

from billing.account.dues import Dues, load_dues
from billing.account.models import OpenItem
from billing.account.views.bases import account_url
from core import german
from core.chunks import chunks
from core.pages import Column, EuroColumn, Table, badge


def contract_column() -> Column:
    return Column(
        "Vertrag",
        accessor="contract__number",
        linkify=lambda record: account_url(record.contract_id),
    )


def customer_column() -> Column:
    return Column("Kunde", accessor="contract__customer__name")


def _state(item: OpenItem, dues: Dues, today: date) -> tuple[str, str]:
    if item.amount < 0:
        if item.to_refund:
            return "Wird erstattet", "info"
        is_free = any(credit.id == item.pk for credit in dues.free_credits())
        return ("Guthaben" if is_free else "Bleibt für die neue Rechnung"), "info"
    claim = next((claim for claim in dues.claims if claim.id == item.pk), None)
    if claim and not claim.payable:
        return claim.remark, "info"
    state = ("Überfällig", "bad") if item.due_date < today else ("Offen", "neutral")
    if claim and claim.remark:
        return f"{state[0]}: {german.euro(claim.payable)}, Rest: {claim.remark}", state[1]
    return state


class ItemTable(Table):
    text = Column(
        "Posten", accessor="entry__text", linkify=lambda record: record.get_absolute_url()
    )
    due_date = Column("Fällig am")
    state = Column("Status", accessor="pk", orderable=False)
    original = EuroColumn("Betrag", accessor="entry__amount")
    amount = EuroColumn("Offen")

    @cached_property
    def _dues(self) -> dict[int, Dues]:
        ids = {row.record.contract_id for row in self.paginated_rows}
        today = timezone.localdate()
        return {pk: own for chunk in chunks(ids) for pk, own in load_dues(chunk, today).items()}

    def render_state(self, record: OpenItem) -> SafeString:
        return badge(*_state(record, self._dues[record.contract_id], timezone.localdate()))

    def value_state(self, record: OpenItem) -> str:
        return _state(record, self._dues[record.contract_id], timezone.localdate())[0]


class AllItemsTable(ItemTable):
    contract = contract_column()
    customer = customer_column()

    class Meta:
        sequence = ("contract", "customer", "...")


class EntryTable(Table):
    date = Column()
    contract = contract_column()
    text = Column(linkify=True)
    kind = Column()
    reference = Column()
    amount = EuroColumn()


class StatementTable(Table):
    date = Column("Datum")
    text = Column("Buchung", linkify=lambda record: record["url"])
    amount = EuroColumn("Betrag")
    balance = EuroColumn("Saldo")


class AllocationTable(Table):
    date = Column("Datum")
    other = Column("Mit", linkify=True)
    amount = EuroColumn("Betrag")


def item_table(items: QuerySet[Any]) -> ItemTable:
    return ItemTable(items.select_related("entry").order_by("due_date", "pk"))
