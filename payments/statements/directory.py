"""Loads what the matching rules need to know about some bank lines."""

from collections.abc import Collection, Iterable, Sequence

from django.db.models import QuerySet

from billing.account.models import Entry, OpenItem
from billing.instalments.queries import current_amounts
from contracts.models import Contract
from core.chunks import chunks
from customers.mandates.models import Mandate
from customers.mandates.queries import Payer, mandates_for
from payments.formats.entries import is_iban
from payments.formats.text import folded
from payments.statements.matching import Directory, Rule, Target, mentions
from payments.statements.models import Assignment, BankLine


def contracts_of(supplier_ids: Collection[int]) -> QuerySet[Contract]:
    """Those that have an account: a draft owes nothing."""
    contracts = Contract.objects.filter(supply_point__network__supplier_id__in=supplier_ids)
    return contracts.exclude(state__in=[Contract.State.DRAFT, Contract.State.SENT]).order_by()


def load_directory(lines: Sequence[BankLine], supplier_ids: Collection[int]) -> Directory:
    directory = Directory()
    if not lines:
        return directory
    _add_numbers(directory, lines, supplier_ids)
    _add_accounts(directory, lines, supplier_ids)
    contract_ids = {target.contract_id for found in directory.numbers.values() for target in found}
    contract_ids.update(*directory.ibans.values(), *directory.mandates.values())
    instalments = {}
    for chunk in chunks(contract_ids):
        instalments.update(current_amounts(chunk))
        claims = OpenItem.objects.claims().filter(contract_id__in=chunk)
        for contract_id, pk, amount in claims.values_list("contract_id", "pk", "amount"):
            directory.open_items[contract_id][pk] = amount
    directory.instalments = instalments
    return directory


def _add_numbers(
    directory: Directory, lines: Sequence[BankLine], supplier_ids: Collection[int]
) -> None:
    """One pass over all numbers, since no index finds a number with its punctuation unknown."""
    wanted = {mention.key for line in lines for mention in mentions(line.as_entry())}
    if not wanted:
        return

    def add(rule: Rule, rows: Iterable[tuple[str, int, int]]) -> None:
        for number, contract_id, pk in rows:
            if (key := folded(number)) in wanted:
                target = Target(contract_id, rule, pk if rule == Rule.ITEM else None)
                directory.numbers[key].append(target)

    contracts = list(contracts_of(supplier_ids).values_list("number", "customer__number", "pk"))
    add(Rule.CONTRACT, ((number, pk, pk) for number, _, pk in contracts))
    add(Rule.CUSTOMER, ((number, pk, pk) for _, number, pk in contracts))
    invoices = Entry.objects.filter(
        supplier_id__in=supplier_ids, kind=Entry.Kind.INVOICE, reverses__isnull=True
    )
    add(Rule.ITEM, invoices.values_list("reference", "contract_id", "pk").iterator())
    others = OpenItem.objects.claims().filter(supplier_id__in=supplier_ids)
    others = others.exclude(kind=Entry.Kind.INVOICE)
    add(Rule.ITEM, others.values_list("entry__reference", "contract_id", "pk").iterator())


def _add_accounts(
    directory: Directory, lines: Sequence[BankLine], supplier_ids: Collection[int]
) -> None:
    """An IBAN is known from a mandate, or from a payment that was assigned before."""
    mandates = Mandate.objects.filter(supplier_id__in=supplier_ids).order_by()
    contracts = contracts_of(supplier_ids)
    for chunk in chunks(lines):
        ibans = {line.iban for line in chunk if is_iban(line.iban)}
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
        for customer_id, iban in owners:
            directory.ibans[iban].update(of_customer.get(customer_id, ()))
        earlier = Assignment.objects.filter(
            role=Assignment.Role.PAYMENT, line__iban__in=ibans, line__supplier_id__in=supplier_ids
        )
        for iban, pk in earlier.order_by().values_list("line__iban", "contract_id").distinct():
            directory.ibans[iban].add(pk)
