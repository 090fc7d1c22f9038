"""Takes instalments off the account that were booked and are no longer owed."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from billing.account.ledger import Ledger, reversal_of
from billing.account.models import Entry
from billing.instalments import letters, providers, queries
from billing.instalments.models import Plan
from billing.invoices.queries import due_final_bills
from core import audit, german
from core.models import Actor

_CHARGES_FOR_DELAY = (Entry.Kind.FEE, Entry.Kind.INTEREST)


def drop_lapsed(
    contract_ids: Collection[int], skipped: Mapping[int, frozenset[date]], today: date, actor: Actor
) -> None:
    """What was paid on them becomes credit. The caller holds the contracts' locks."""
    reasons = dict(_lapsed(contract_ids, skipped))
    if not reasons:
        return
    for prepare in providers.dropping:
        prepare(Entry.objects.filter(pk__in=[entry.pk for entry in reasons]), today, actor)
    pairs = []
    for entry, reason in reasons.items():
        reversal = reversal_of(entry, today, f"Storno: {entry.text} ({reason})")
        reversal.key = f"{queries.DROPPED}{entry.key or entry.pk}"
        pairs.append((entry, reversal))
    charges = Entry.objects.standing().filter(parent__in=reasons, kind__in=_CHARGES_FOR_DELAY)
    ledger = Ledger((entry.contract_id for entry in reasons), actor)
    ledger.reverse([*pairs, *((charge, reversal_of(charge, today)) for charge in charges)])
    ledger.settle()
    letters.withdraw_demands(reasons)
    audit.record_many(
        actor, ((entry.contract, f"„{entry}“ storniert: {why}") for entry, why in reasons.items())
    )


def _lapsed(
    contract_ids: Collection[int], skipped: Mapping[int, frozenset[date]]
) -> Iterator[tuple[Entry, str]]:
    own = queries.unbilled_advances().filter(contract_id__in=contract_ids)
    own = own.select_related("contract").order_by("pk")
    instalments = own.filter(kind=Entry.Kind.INSTALMENT)
    for entry in _inflated(instalments):
        yield entry, "beruhte auf einer stornierten Rechnung"
    for month in sorted({month for months in skipped.values() for month in months}):
        ids = [pk for pk, months in skipped.items() if month in months]
        for entry in queries.for_month(instalments.filter(contract_id__in=ids), month):
            yield entry, "ausgesetzt"
    # One that is paid in full stays for the bill, which deducts it with its VAT.
    final_bill = due_final_bills(date.max).filter(pk=OuterRef("contract_id"))
    awaits_no_bill = (
        Q(open_item__isnull=False)
        | Q(contract__fixed_prices_from=None)
        | Q(~Exists(final_bill), contract__supply_end__isnull=False)
    )
    for entry in own.filter(queries.OUTSIDE_SUPPLY, awaits_no_bill):
        end = entry.contract.supply_end
        is_late = end and entry.service_day and entry.service_day > end
        if entry.contract.fixed_prices_from is None:
            yield entry, "nicht geschuldet"
        else:
            yield (
                entry,
                f"Lieferende am {german.day(end)}" if end and is_late else "vor Lieferbeginn",
            )


def _inflated(instalments: QuerySet[Entry]) -> Iterator[Entry]:
    """Unpaid ones that a cancelled bill set at more than twice the instalment that holds now.

    A smaller excess stays as it was announced, and the next bill gives it back.
    """
    cancelled = Plan.objects.filter(
        withdrawn=True,
        contract=OuterRef("contract"),
        announced_on=OuterRef("announced_on"),
        amount=OuterRef("amount"),
    )
    suspects = list(instalments.filter(Exists(cancelled), open_item__isnull=False))
    amounts = queries.current_amounts({entry.contract_id for entry in suspects}) if suspects else {}
    for entry in suspects:
        if entry.contract_id in amounts and entry.amount > 2 * amounts[entry.contract_id]:
            yield entry
