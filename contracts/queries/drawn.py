"""Contracts that arose by drawing heat and are stored with a term that nobody may have agreed."""

from django.db.models import QuerySet

from contracts.models import Amendment, Contract, Event


def _unsettled(contracts: QuerySet[Contract]) -> QuerySet[Contract]:
    reviews = Event.objects.filter(kind=Event.Kind.TERM_REVIEW)
    agreed = Amendment.objects.filter(term_end__isnull=False)
    opened = Amendment.objects.filter(values__has_key="open_ended")
    return (
        contracts.exclude(own_values__has_key="open_ended")
        .exclude(pk__in=reviews.values("contract"))
        .exclude(pk__in=(agreed | opened).values("contract"))
    )


def terms_to_review() -> list[int]:
    """The ids of those that still run, and of the successors who entered one."""
    found: list[int] = []
    generation = Contract.objects.filter(origin=Contract.Origin.DRAWING)
    while contracts := list(_unsettled(generation).only("state").order_by()):
        found += [contract.pk for contract in contracts if contract.is_running]
        generation = Contract.objects.filter(predecessor__in=contracts)
    return found


def term_needs_review(contract: Contract) -> bool:
    may_be_drawn = contract.origin in (Contract.Origin.DRAWING, Contract.Origin.SUCCESSION)
    if not may_be_drawn or "open_ended" in contract.own_values:
        return False
    return contract.pk in terms_to_review()
