"""Terms and notice dates. They are computed on every call and never read from a table."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import QuerySet

from contracts.dates import rules
from contracts.dates.rules import Ruling
from contracts.dates.term import Schedule, TermDates, first_term_end
from contracts.models import Amendment, Contract
from contracts.queries.loading import (
    amendments_of,
    binding,
    dated_terms,
    original_terms,
    template_terms,
)
from contracts.terms import Terms

_CHUNK = 500


def chunks_of(contracts: QuerySet[Contract]) -> Iterator[list[Contract]]:
    """In the order of their numbers."""
    rest = contracts = contracts.order_by("number")
    while chunk := list(rest[:_CHUNK]):
        yield chunk
        rest = contracts.filter(number__gt=chunk[-1].number)


def load_schedules(contracts: Sequence[Contract]) -> dict[int, Schedule]:
    """A contract whose term has neither begun nor been given an end is missing."""
    bases = template_terms({contract.template_version_id for contract in contracts})
    amendments = amendments_of([contract.pk for contract in contracts])
    schedules = (
        (one.pk, _schedule(one, bases[one.template_version_id], amendments[one.pk]))
        for one in contracts
    )
    return {pk: schedule for pk, schedule in schedules if schedule}


def schedule_of(contract: Contract) -> Schedule | None:
    base = Terms().changed(contract.template_version.values)
    return _schedule(contract, base, list(contract.amendments.all()))


def _schedule(contract: Contract, base: Terms, amendments: Sequence[Amendment]) -> Schedule | None:
    worded = dated_terms(base, contract.own_values, amendments)
    steps = tuple((start, binding(contract, terms)) for start, terms in worded)
    end = first_term_end(
        steps[0][1],
        supply_start=contract.supply_start,
        agreed_start=contract.agreed_start,
        agreed_end=contract.first_term_end,
    )
    if end is None and not steps[0][1].open_ended:
        return None
    new_ends = tuple((one.valid_from, one.term_end) for one in amendments if one.term_end)
    return Schedule(end, steps, new_ends, contract.supply_end)


def term_dates(contract: Contract, on: date) -> TermDates | None:
    schedule = schedule_of(contract)
    return schedule.on(on) if schedule else None


def all_term_dates(
    contracts: QuerySet[Contract], on: date
) -> Iterator[tuple[Contract, TermDates | None]]:
    for chunk in chunks_of(contracts):
        schedules = load_schedules(chunk)
        for contract in chunk:
            schedule = schedules.get(contract.pk)
            yield contract, schedule.on(on) if schedule else None


def withdrawal_deadline(contract: Contract) -> Ruling | None:
    """None where there is no right to withdraw.

    An imported contract counts only if a clerk has recorded the instruction: the file does not
    say whether there was one.
    """
    concluded_here = contract.origin in (Contract.Origin.WRITTEN, Contract.Origin.DRAWING)
    if not (contract.signed_on and (concluded_here or contract.instructed_on)):
        return None
    if not contract.customer.is_consumer:
        return None
    return rules.withdrawal(
        contract.signed_on,
        contract.instructed_on,
        original_terms(contract).withdrawal_days,
        contract.supply_point.network.federal_state,
    )
