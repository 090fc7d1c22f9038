"""Loads what the matching rules need to know about some bank lines."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence, Set
from datetime import date
from string import digits
from typing import Any

from django.db.models import Max, QuerySet

from billing.account.models import WAIVERS, Entry, EntryQuerySet, OpenItem
from billing.instalments.queries import newest_plans
from billing.invoices.models import Invoice
from contracts.models import Contract
from core.chunks import chunks
from core.money import ZERO
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer, mandates_for
from payments.formats import entries
from payments.formats.text import folded
from payments.statements import purposes
from payments.statements.evidence import Directory, Rule, Target
from payments.statements.matching import FEW, MOST_SUGGESTED
from payments.statements.models import Assignment, BankLine
from payments.statements.names import Names, name_words, surname

_Kind = Entry.Kind


def contracts_of(supplier_ids: Collection[int]) -> QuerySet[Contract]:
    """Those that have an account: a draft owes nothing."""
    contracts = Contract.objects.filter(supply_point__network__supplier_id__in=supplier_ids)
    return contracts.exclude(state__in=[Contract.State.DRAFT, Contract.State.SENT]).order_by()


def load_directory(
    lines: Sequence[BankLine], supplier_ids: Collection[int], only: Collection[int] | None = None
) -> Directory:
    """With `only`, as if there were no other contracts; that saves the pass over all numbers."""
    directory = Directory()
    if not lines:
        return directory
    contracts = contracts_of(supplier_ids)
    claims = Entry.objects.filter(supplier_id__in=supplier_ids)
    if only is not None:
        contracts, claims = contracts.filter(pk__in=only), claims.filter(contract_id__in=only)
    transfers = [line.as_entry() for line in lines]
    rows = list(contracts.values_list("pk", "number", "customer__number", "customer__name"))
    _add_numbers(directory, transfers, rows, claims)
    contract_ids = _add_names(directory, transfers, rows).union(only or ())
    _add_accounts(directory, lines, supplier_ids, contracts)
    contract_ids.update(t.contract_id for found in directory.numbers.values() for t in found)
    for known in (directory.ibans, directory.mandates, directory.serials):
        contract_ids.update(*known.values())
    for chunk in chunks(contract_ids):
        _add_claims(directory, chunk)
        _add_contracts(directory, chunk, max(line.booked_on for line in lines))
    return directory


_Rows = Sequence[tuple[int, str, str, str]]


def _add_numbers(
    directory: Directory, transfers: Sequence[entries.Entry], rows: _Rows, claims: EntryQuerySet
) -> None:
    """One pass over all numbers, since no index finds a number with its punctuation unknown."""
    wanted = {m.key for entry in transfers for m in purposes.mentions(purposes.text_of(entry))}
    if not wanted:
        return
    for pk, number, _, _ in rows:
        serial = number[len(number.rstrip(digits)) :]
        if len(serial) >= 3 and serial in wanted:
            directory.serials[serial].add(pk)
    _look_up(directory, wanted, rows, claims)
    shortened: set[str] = set()
    for entry in transfers:
        known = [
            mention
            for mention in purposes.mentions(purposes.text_of(entry))
            if mention.is_distinct
            and any(t.rule != Rule.CUSTOMER for t in directory.numbers.get(mention.key, ()))
        ]
        if known:
            found = purposes.abbreviations(entry, known)
            shortened.update(found.listed, found.between)
    if shortened := shortened - wanted:
        _look_up(directory, shortened, rows, claims)
    _follow_replacements(directory)


def _look_up(directory: Directory, wanted: Set[str], rows: _Rows, claims: EntryQuerySet) -> None:
    for number, contract_id, rule, item_id in _numbers(rows, claims):
        if (key := folded(number)) in wanted:
            directory.numbers[key].append(Target(contract_id, rule, item_id))


def _numbers(rows: _Rows, claims: EntryQuerySet) -> Iterator[tuple[str, int, Rule, int | None]]:
    """Of contracts, customers, all invoices, and other claims that are open or written off."""
    for pk, number, customer_number, _ in rows:
        yield number, pk, Rule.CONTRACT, None
        yield customer_number, pk, Rule.CUSTOMER, None
    others = claims.exclude(kind=_Kind.INVOICE)
    for items in (
        claims.filter(kind=_Kind.INVOICE, reverses__isnull=True),
        others.filter(open_item__amount__gt=0),
        others.filter(pk__in=claims.standing().filter(kind=_Kind.WRITE_OFF).values("parent")),
    ):
        for number, contract_id, pk in items.values_list("reference", "contract", "pk").iterator():
            yield number, contract_id, Rule.ITEM, pk


def _follow_replacements(directory: Directory) -> None:
    """The number of a cancelled invoice names those that stand in its place."""
    item_ids = {t.item_id for found in directory.numbers.values() for t in found if t.item_id}
    successors: dict[int | None, list[int | None]] = {}
    for chunk in chunks(item_ids):
        cancelled = Entry.objects.filter(pk__in=chunk, kind=_Kind.INVOICE, reversal__isnull=False)
        invoices: dict[int, list[list[Any]]] = defaultdict(list)
        issued = Invoice.objects.issued().filter(contract__in=cancelled.values("contract"))
        rows = issued.filter(entries__kind=_Kind.INVOICE, cancels__isnull=True).order_by("pk")
        for contract_id, *row in rows.values_list(
            "contract", "pk", "replaces", "first_day", "last_day", "entries", "cancellation"
        ):
            invoices[contract_id].append(row)
        for pk, contract_id, invoice_id, first, last in cancelled.values_list(
            "pk", "contract", "invoice", "invoice__first_day", "invoice__last_day"
        ):
            line = {invoice_id}
            for other, replaces, begins, ends, claim, cancellation in invoices[contract_id]:
                if replaces in line or (first and begins and begins <= last and first <= ends):
                    line.add(other)
                    if cancellation is None:
                        successors.setdefault(pk, []).append(claim)
    for key, targets in directory.numbers.items() if successors else ():
        directory.numbers[key] = [
            Target(target.contract_id, target.rule, item_id)
            for target in targets
            for item_id in successors.get(target.item_id) or [target.item_id]
        ]


def _add_names(directory: Directory, transfers: Sequence[entries.Entry], rows: _Rows) -> set[int]:
    """Returns the contracts that a name may suggest."""
    texts = [f"{entry.name} {entry.purpose}" for entry in transfers]
    wanted = {word for text in texts for word in name_words(text)}
    directory.names = names = Names(((pk, name) for pk, _, _, name in rows), wanted)
    suggested: set[int] = set()
    for entry, text in zip(transfers, texts, strict=True):
        if len(bearers := names.in_full(text)) <= MOST_SUGGESTED:
            suggested |= bearers
        suggested |= names.by_surname(entry.name, FEW)
    return suggested


def _add_accounts(
    directory: Directory,
    lines: Sequence[BankLine],
    supplier_ids: Collection[int],
    contracts: QuerySet[Contract],
) -> None:
    """An IBAN is known from a mandate, or from a payment that was assigned before."""
    mandates = Mandate.objects.filter(supplier_id__in=supplier_ids).order_by()
    for chunk in chunks(lines):
        ibans = {line.iban for line in chunk if entries.is_iban(line.iban)}
        named = {text for line in chunk if (text := line.mandate_reference)}
        found = mandates.filter(iban__in=ibans) | mandates.filter(reference__in=named)
        owners = list(found.values_list("customer_id", "iban"))
        rows = list(
            contracts.filter(customer_id__in={pk for pk, _ in owners}).values_list(
                "pk", "number", "customer_id", "supply_point__network__supplier_id"
            )
        )
        covering = mandates_for(Payer(*row[1:]) for row in rows)
        of_customer: dict[int, list[int]] = {}
        for pk, number, customer_id, _ in rows:
            of_customer.setdefault(customer_id, []).append(pk)
            if mandate := covering.get(number):
                directory.mandates[folded(mandate.reference)].add(pk)
        own = {(iban, pk) for owner, iban in owners for pk in of_customer.get(owner, ())}
        for iban, pk in own:
            directory.ibans[iban].add(pk)
        earlier = Assignment.objects.filter(
            role=Assignment.Role.PAYMENT, line__iban__in=ibans, line__supplier_id__in=supplier_ids
        )
        _add_payers(directory, earlier.order_by(), own)


def _add_payers(
    directory: Directory, earlier: QuerySet[Assignment], own: set[tuple[str, int]]
) -> None:
    """Without a mandate, an account is the customer's if its holder bears their surname."""
    paid = set()
    rows = earlier.values_list("line__iban", "contract", "line__name", "contract__customer__name")
    for iban, pk, payer, customer in rows.distinct():
        directory.ibans[iban].add(pk)
        paid.add((iban, pk))
        if not payer or surname(customer) in name_words(payer):
            own.add((iban, pk))
    if foreign := paid - own:
        theirs = earlier.filter(line__iban__in={iban for iban, _ in foreign})
        said = theirs.values_list("line__iban", "contract", "line__purpose", "amount").distinct()
        for iban, pk, purpose, amount in said:
            directory.amounts[iban].add(amount)
            if (iban, pk) in foreign:
                directory.strangers.setdefault((iban, pk), set()).update(name_words(purpose))


def _add_claims(directory: Directory, contract_ids: Sequence[int]) -> None:
    items = OpenItem.objects.filter(contract_id__in=contract_ids)
    for contract_id, pk, amount, due_date, kind, day in items.values_list(
        "contract", "pk", "amount", "due_date", "kind", "entry__service_day"
    ):
        if amount < 0:
            directory.credits[contract_id] -= amount
            continue
        directory.open_items[contract_id][pk], directory.due_dates[pk] = amount, due_date
        if kind == _Kind.INSTALMENT and day:
            directory.months[contract_id, day.replace(day=1)] = pk
    waivers = Entry.objects.standing().filter(contract_id__in=contract_ids, kind__in=WAIVERS)
    for contract_id, waiver, claim, amount, kind, day in waivers.values_list(
        "contract", "kind", "parent", "amount", "parent__kind", "parent__service_day"
    ):
        if claim and waiver == _Kind.WRITE_OFF:
            lost = directory.written_off[contract_id]
            lost[claim] = lost.get(claim, ZERO) - amount
        if claim and kind == _Kind.INSTALMENT and day:
            directory.months[contract_id, day.replace(day=1)] = claim


def _add_contracts(directory: Directory, contract_ids: Sequence[int], day: date) -> None:
    rows = Contract.objects.filter(pk__in=contract_ids)
    for pk, customer_id, name, end in rows.values_list(
        "pk", "customer", "customer__name", "supply_end"
    ):
        directory.customers[pk] = customer_id, name
        if end and end < day:
            directory.ended.add(pk)
    plans = newest_plans().filter(contract_id__in=contract_ids, amount__gt=0)
    for pk, amount, per_year in plans.values_list("contract", "amount", "per_year"):
        directory.instalments[pk], directory.years[pk] = amount, amount * per_year
    unplanned = [pk for pk in contract_ids if pk not in directory.years]
    booked = Entry.objects.filter(contract_id__in=unplanned, kind=_Kind.INSTALMENT)
    for pk, amount in booked.values_list("contract").annotate(Max("amount")):
        directory.years[pk] = 12 * amount
