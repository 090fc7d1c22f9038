from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from core import registry
from core.chunks import chunks
from customers.mandates import rules
from customers.mandates.identifiers import masked_iban
from customers.mandates.models import Mandate, MandateCoverage


@dataclass(frozen=True, slots=True)
class Payer:
    """A contract, as far as mandates need to know it."""

    contract_number: str
    customer_id: int
    supplier_id: int


@dataclass(frozen=True, slots=True)
class DebitDetails:
    mandate_id: int
    reference: str
    creditor_id: str
    holder: str
    iban: str
    bic: str
    notice_days: int

    @property
    def masked_iban(self) -> str:
        return masked_iban(self.iban)

    def first_day(self, announced_on: date, due: date) -> date:
        return rules.first_collection_day(
            announced_on=announced_on, due=due, notice_days=self.notice_days
        )


contract_lists: registry.Hooks[Callable[[int], Iterable[tuple[Payer, str]]]] = registry.Hooks()
"""Gives a customer's contracts, each with a few words that tell it from the others."""


def contracts_of(customer_id: int) -> list[tuple[Payer, str]]:
    return [contract for contracts in contract_lists for contract in contracts(customer_id)]


def mandates_for(payers: Iterable[Payer]) -> dict[str, Mandate]:
    """By contract number, the mandate that covers it and is not revoked, usable or not."""
    found: dict[str, Mandate] = {}
    for chunk in chunks(payers):
        named = dict(
            MandateCoverage.objects.filter(
                contract_number__in=[payer.contract_number for payer in chunk]
            ).values_list("contract_number", "mandate_id")
        )
        mandates = (
            Mandate.objects.filter(customer_id__in={payer.customer_id for payer in chunk})
            .exclude(state=Mandate.State.REVOKED)
            .in_bulk()
        )
        general = {(m.customer_id, m.supplier_id): m for m in mandates.values() if m.covers_all}
        for payer in chunk:
            parties = (payer.customer_id, payer.supplier_id)
            pk = named.get(payer.contract_number)
            mandate = mandates.get(pk) if pk else general.get(parties)
            if mandate and (mandate.customer_id, mandate.supplier_id) == parties:
                found[payer.contract_number] = mandate
    return found


def debit_details(payers: Iterable[Payer], *, on: date) -> dict[str, DebitDetails]:
    """By contract number. A contract that is missing pays by transfer."""
    mandates = mandates_for(payers)
    theirs = Mandate.objects.filter(pk__in=[mandate.pk for mandate in mandates.values()]).order_by()
    creditor_ids = dict(theirs.values_list("supplier", "supplier__creditor_id").distinct())
    return {
        number: DebitDetails(
            mandate_id=mandate.pk,
            reference=mandate.reference,
            creditor_id=creditor_ids[mandate.supplier_id],
            holder=mandate.holder,
            iban=mandate.iban,
            bic=mandate.bic,
            notice_days=mandate.notice_days,
        )
        for number, mandate in mandates.items()
        if creditor_ids[mandate.supplier_id] and not mandate.obstacle(on)
    }


def lapsed(today: date) -> QuerySet[Mandate]:
    """Those that nobody has ended yet."""
    cutoff = rules.oldest_valid_use(today)
    return Mandate.objects.filter(
        Q(last_used_on__lt=cutoff) | Q(last_used_on__isnull=True, signed_on__lt=cutoff),
        state=Mandate.State.ACTIVE,
    )
