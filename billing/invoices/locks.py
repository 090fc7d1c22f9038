from collections.abc import Iterable

from contracts.models import Contract


def lock_with_neighbours(contract_ids: Iterable[int]) -> None:
    """Locks the contracts together with their predecessors and successors, in the order of keys.

    A bill meets the registers on its neighbours' invoices, so it must not be made while one of
    those is being issued or cancelled.
    """
    points = Contract.objects.filter(pk__in=set(contract_ids)).values("supply_point_id")
    contracts = Contract.objects.filter(supply_point_id__in=points).order_by("pk")
    list(contracts.select_for_update(no_key=True).values_list("pk"))
