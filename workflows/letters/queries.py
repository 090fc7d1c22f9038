"""What a letter says to each addressee, and how it would reach them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Min, QuerySet

from billing.account.dues import load_dues
from billing.instalments.queries import current_amounts
from contracts.models import Contract
from contracts.queries import load_facts
from core import documents, german
from core.chunks import chunks
from core.letters import salutation
from core.models import Document, Message
from core.money import trimmed
from meters.queries import installed_on
from tariffs.models import Tariff
from workflows.letters import placeholders
from workflows.letters.models import Addressee, Letter
from workflows.letters.placeholders import Placeholder, Values, Wording

ATTACHMENT = "letter_attachment"
_NAMED = 5


@dataclass(frozen=True, slots=True)
class Copy:
    """The letter for one addressee."""

    addressee: Addressee
    wording: Wording
    empty: tuple[Placeholder, ...]
    """The placeholders for which this addressee has no value."""


@dataclass(slots=True)
class Preview:
    """Counts only the copies that can be written, apart from `incomplete` and `empty`."""

    first: Copy | None = None
    by_email: int = 0
    by_post: int = 0
    held: int = 0
    to_agents: int = 0
    """Those that go to heirs or an administrator, by either way."""
    incomplete: int = 0
    empty: Counter[Placeholder] = field(default_factory=Counter)
    examples: defaultdict[Placeholder, list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def complete(self) -> int:
        return self.by_email + self.by_post + self.held

    @property
    def gaps(self) -> list[str]:
        """A sentence for each placeholder that is empty for somebody."""
        sentences = []
        for placeholder, count in self.empty.items():
            names = self.examples[placeholder]
            more = [f"{german.number(count - len(names))} weitere"] if count > len(names) else []
            sentences.append(f"{placeholder.written} ist leer für {german.listed(names + more)}.")
        return sentences


def attachment_of(letter: Letter) -> Document | None:
    return documents.documents_of(letter).filter(kind=ATTACHMENT).first()


def messages_of(letter: Letter) -> QuerySet[Message]:
    return Message.objects.filter(key__startswith=letter.key_prefix)


def addressees_of(letter: Letter) -> QuerySet[Addressee]:
    """One for each copy: a customer's first, unless the text is about a contract."""
    rows = letter.addressees.order_by("pk")
    if letter.is_per_contract or letter.state != Letter.State.DRAFT:
        return rows
    firsts = letter.addressees.order_by().values("customer").annotate(first=Min("pk"))
    return rows.filter(pk__in=firsts.values("first"))


def copies(letter: Letter, addressees: QuerySet[Addressee], today: date) -> Iterator[Copy]:
    """In a fixed number of queries for each chunk."""
    used = letter.placeholders
    related = ["customer__estate", *["contract__supply_point__network"] * letter.is_per_contract]
    for ids in chunks(list(addressees.values_list("pk", flat=True))):
        rows = list(letter.addressees.filter(pk__in=ids).select_related(*related).order_by("pk"))
        contracts = [row.contract for row in rows if letter.is_per_contract and row.contract]
        of_contracts = _of_contracts(contracts, used, today)
        for row in rows:
            values = {**_of_parties(letter, row, today), **of_contracts[row.contract_id]}
            empty = tuple(placeholder for placeholder in used if not values.get(placeholder))
            yield Copy(row, placeholders.wording(letter.subject, letter.text, values), empty)


def preview(letter: Letter, today: date) -> Preview:
    found = Preview()
    for copy in copies(letter, addressees_of(letter), today):
        customer = copy.addressee.customer
        if found.first is None or (found.first.empty and not copy.empty):
            found.first = copy
        for placeholder in copy.empty:
            found.empty[placeholder] += 1
            if found.empty[placeholder] <= _NAMED:
                found.examples[placeholder].append(f"{customer} ({customer.number})")
        by_email = customer.gets_email and not letter.by_post
        if copy.empty:
            found.incomplete += 1
        elif (customer.estate and not customer.estate.name) or (
            customer.left_place and not by_email
        ):
            found.held += 1
        else:
            found.by_email += by_email
            found.by_post += not by_email
            found.to_agents += customer.estate is not None
    return found


def _of_parties(letter: Letter, addressee: Addressee, today: date) -> Values:
    customer, supplier = addressee.customer, letter.supplier
    parts = customer.name_parts if customer.name_parts.fits(customer.name) else None
    return {
        Placeholder.SALUTATION: salutation(customer.recipient()).removesuffix(","),
        Placeholder.NAME: customer.name,
        Placeholder.FIRST_NAME: customer.first_name if parts else "",
        Placeholder.LAST_NAME: customer.last_name if parts else "",
        Placeholder.CUSTOMER_NUMBER: customer.number,
        Placeholder.ADDRESS: customer.address,
        Placeholder.SUPPLIER: supplier.name,
        Placeholder.SUPPLIER_PHONE: supplier.phone,
        Placeholder.DATE: german.day(today),
    }


def _of_contracts(
    contracts: Sequence[Contract], used: Collection[Placeholder], today: date
) -> defaultdict[int | None, dict[Placeholder, str]]:
    """Loads only what the text asks for. An instalment or arrears of nothing count as empty."""
    values: defaultdict[int | None, dict[Placeholder, str]] = defaultdict(dict)
    ids = [contract.pk for contract in contracts]
    for contract in contracts:
        values[contract.pk] = {
            Placeholder.CONTRACT: contract.number,
            Placeholder.SUPPLY_POINT: contract.supply_point.address,
            Placeholder.NETWORK: contract.supply_point.network.name,
        }
    if Placeholder.TARIFF in used or Placeholder.CAPACITY in used:
        tariffs = dict(Tariff.objects.values_list("pk", "name"))
        for pk, facts in load_facts(ids).items():
            conditions = facts.conditions_on(today)
            values[pk][Placeholder.TARIFF] = tariffs[conditions.tariff_id]
            if kw := conditions.capacity_kw:
                values[pk][Placeholder.CAPACITY] = f"{german.number(trimmed(kw))}\xa0kW"
    if Placeholder.METER in used:
        fitted = installed_on(today).filter(supply_point__in=[c.supply_point_id for c in contracts])
        numbers = defaultdict(list)
        for point_id, number in fitted.order_by("pk").values_list("supply_point", "meter__number"):
            numbers[point_id].append(number)
        for contract in contracts:
            values[contract.pk][Placeholder.METER] = german.listed(
                numbers[contract.supply_point_id]
            )
    if Placeholder.INSTALMENT in used:
        for pk, amount in current_amounts(ids).items():
            values[pk][Placeholder.INSTALMENT] = german.euro(amount) if amount else ""
    if Placeholder.ARREARS in used:
        for pk, dues in load_dues(ids, today).items():
            owed = dues.arrears(today) - dues.credit
            values[pk][Placeholder.ARREARS] = german.euro(owed) if owed > 0 else ""
    return values


def first_copy(letter: Letter, today: date) -> Copy | None:
    """The one that the preview shows: the first without an empty placeholder, if there is one."""
    first = None
    for copy in copies(letter, addressees_of(letter), today):
        if not copy.empty:
            return copy
        first = first or copy
    return first
