from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.db import transaction
from django.db.models.functions import Upper
from simple_history.utils import bulk_create_with_history

from core import audit, german, numbering
from core.chunks import chunks
from core.errors import Refused
from core.models import Actor
from customers.mandates.identifiers import checked_bic, checked_iban, checked_reference
from customers.mandates.models import Mandate, MandateCoverage
from customers.mandates.rules import STANDARD_NOTICE_DAYS
from customers.queries import without_heirs

_Key = tuple[int, str]


class MandateEnded(Refused):
    def __init__(self, mandate: Mandate) -> None:
        super().__init__(f"Das {mandate} ist beendet. Bitte erfassen Sie ein neues Mandat.")


@dataclass(frozen=True, slots=True)
class NewMandate:
    customer_id: int
    supplier_id: int
    holder: str
    iban: str
    signed_on: date
    reference: str = ""
    """Empty for the next free one."""
    bic: str = ""
    contract_numbers: tuple[str, ...] = ()
    """Empty for all the customer's contracts with the supplier."""
    notice_days: int = STANDARD_NOTICE_DAYS
    last_used_on: date | None = None
    """For a mandate that another system has used."""


def grant(new: NewMandate, *, today: date, actor: Actor) -> Mandate:
    """Replaces whatever covered these contracts before."""
    return grant_all([new], today=today, actor=actor)[0]


def check_all(rows: Sequence[NewMandate], *, today: date) -> dict[int, Refused]:
    """By index. Rows with one reference, customer and IBAN are one mandate."""
    refusals = {}
    owners = {
        key: None if mandate.state == Mandate.State.REVOKED else (mandate.customer_id, mandate.iban)
        for key, mandate in _stored(rows).items()
    }
    for index, row in enumerate(rows):
        try:
            row = _checked(row, today)
        except Refused as refusal:
            refusals[index] = refusal
            continue
        owner = (row.customer_id, row.iban)
        if row.reference and owners.setdefault(_key(row), owner) != owner:
            refusals[index] = Refused(
                f"Die Mandatsreferenz {row.reference} ist schon für ein anderes Mandat vergeben.",
                field="reference",
            )
    return refusals


@transaction.atomic
def grant_all(rows: Sequence[NewMandate], *, today: date, actor: Actor) -> list[Mandate]:
    """A mandate for each row, in the same order; all or none."""
    mandates = []
    for chunk in chunks(rows):
        mandates += _grant_chunk(chunk, today, actor)
    return mandates


def _grant_chunk(rows: Sequence[NewMandate], today: date, actor: Actor) -> list[Mandate]:
    # The counter's lock makes grants queue, so two cannot take one reference.
    free = _free_references(rows)
    if refusals := check_all(rows, today=today):
        raise refusals[min(refusals)]
    rows = [_checked(row, today) for row in rows]
    rows = [row if row.reference else replace(row, reference=next(free)) for row in rows]
    mandates = _stored(rows)
    general = {(r.customer_id, r.supplier_id): _key(r) for r in rows if not r.contract_numbers}
    fresh = []
    for row in rows:
        if _key(row) not in mandates:
            mandates[_key(row)] = _unsaved(row, general)
            fresh.append(mandates[_key(row)])
    _clear_the_way(general, mandates, today, actor)
    bulk_create_with_history(fresh, Mandate, default_user=actor)
    covered = {number: mandates[_key(row)] for row in rows for number in row.contract_numbers}
    _cover(covered, today, actor)
    return [mandates[_key(row)] for row in rows]


def _unsaved(row: NewMandate, general: dict[tuple[int, int], _Key]) -> Mandate:
    return Mandate(
        customer_id=row.customer_id,
        supplier_id=row.supplier_id,
        reference=row.reference,
        holder=row.holder,
        iban=row.iban,
        bic=row.bic,
        signed_on=row.signed_on,
        notice_days=row.notice_days,
        last_used_on=row.last_used_on,
        covers_all=general.get((row.customer_id, row.supplier_id)) == _key(row),
    )


def _clear_the_way(
    general: dict[tuple[int, int], _Key], granted: dict[_Key, Mandate], today: date, actor: Actor
) -> None:
    """A mandate for all contracts replaces every earlier one."""
    earlier = [
        mandate
        for mandate in Mandate.objects.filter(customer_id__in=[pk for pk, _ in general])
        if (mandate.customer_id, mandate.supplier_id) in general
    ]
    MandateCoverage.objects.filter(mandate__in=earlier).delete()
    for mandate in earlier:
        if _key(mandate) not in granted and mandate.state != Mandate.State.REVOKED:
            _end(mandate, today, "Durch ein neues Mandat ersetzt", actor)
    for key in general.values():
        if granted[key].pk and not granted[key].covers_all:
            granted[key].covers_all = True
            _save(granted[key], actor)


def _cover(covered: dict[str, Mandate], today: date, actor: Actor) -> None:
    before = MandateCoverage.objects.filter(contract_number__in=covered)
    losers = list(before.values_list("mandate_id", flat=True))
    before.delete()
    MandateCoverage.objects.bulk_create(
        MandateCoverage(mandate=mandate, contract_number=number)
        for number, mandate in covered.items()
    )
    unused = Mandate.objects.filter(pk__in=losers, covers_all=False, coverage__isnull=True)
    for mandate in unused.exclude(state=Mandate.State.REVOKED):
        _end(mandate, today, "Durch ein anderes Mandat ersetzt", actor)


@transaction.atomic
def set_coverage(
    mandate: Mandate, contract_numbers: Collection[str], *, today: date, actor: Actor
) -> None:
    """No numbers means all contracts."""
    numbering.take("customers.mandate", 0)
    mandate = _locked(mandate)
    if contract_numbers:
        mandate.coverage.all().delete()
        mandate.covers_all = False
        _save(mandate, actor)
        _cover(dict.fromkeys(contract_numbers, mandate), today, actor)
        audit.record(actor, mandate, f"Gilt für {german.listed(sorted(contract_numbers))}")
    else:
        parties = (mandate.customer_id, mandate.supplier_id)
        _clear_the_way({parties: _key(mandate)}, {_key(mandate): mandate}, today, actor)


@transaction.atomic
def change_account(
    mandate: Mandate,
    *,
    iban: str,
    bic: str,
    holder: str,
    actor: Actor,
    notice_days: int | None = None,
) -> Mandate:
    """The mandate lives on under its reference. A new account ends a halt."""
    mandate = _locked(mandate)
    iban = checked_iban(iban)
    if iban != mandate.iban:
        mandate.account_changed = True
        mandate.state, mandate.state_reason = Mandate.State.ACTIVE, ""
    mandate.iban, mandate.bic = iban, checked_bic(bic, for_iban=iban)
    mandate.holder = _checked_holder(holder)
    if notice_days is not None:
        mandate.notice_days = _checked_notice(notice_days)
    _save(mandate, actor)
    return mandate


@transaction.atomic
def revoke(mandate: Mandate, *, on: date, reason: str, actor: Actor) -> Mandate:
    """Takes effect at once; `on` is the day on which the revocation arrived."""
    mandate = _locked(mandate)
    if on < mandate.signed_on:
        raise Refused(
            f"Das Mandat wurde erst am {german.day(mandate.signed_on)} erteilt.", field="on"
        )
    _end(mandate, on, reason, actor)
    return mandate


@transaction.atomic
def reinstate(mandate: Mandate, *, reason: str, actor: Actor) -> Mandate:
    """Takes back an end that was entered by mistake. A halt from before it holds again."""
    numbering.take("customers.mandate", 0)
    mandate = Mandate.objects.select_for_update(no_key=True).get(pk=mandate.pk)
    if mandate.state != Mandate.State.REVOKED:
        raise Refused(f"Das {mandate} ist nicht beendet.")
    rivals = mandate.customer.mandates.filter(supplier=mandate.supplier_id, covers_all=True)
    if mandate.covers_all and (rival := rivals.exclude(state=Mandate.State.REVOKED).first()):
        raise Refused(f"Inzwischen gilt das {rival}. Beenden Sie zuerst dieses.")
    if not (mandate.covers_all or mandate.coverage.exists()):
        raise Refused("Ein anderes Mandat hat seine Verträge übernommen. Erfassen Sie ein neues.")
    if mandate.customer.estate_id:
        raise Refused("Nach einem Todesfall oder einer Insolvenz braucht es ein neues Mandat.")
    before = mandate.history.exclude(state=Mandate.State.REVOKED).order_by("history_id").last()
    mandate.state = before.state if before else Mandate.State.ACTIVE
    mandate.state_reason, mandate.revoked_on = before.state_reason if before else "", None
    _save(mandate, actor)
    audit.record(actor, mandate, f"Ende zurückgenommen: {reason}")
    return mandate


@transaction.atomic
def suspend(mandate: Mandate, *, reason: str, actor: Actor) -> Mandate:
    mandate = _locked(mandate)
    mandate.state, mandate.state_reason = Mandate.State.SUSPENDED, reason[:200]
    _save(mandate, actor)
    return mandate


@transaction.atomic
def resume(mandate: Mandate, *, actor: Actor) -> Mandate:
    mandate = _locked(mandate)
    if without_heirs().filter(pk=mandate.customer_id).exists():
        raise Refused(
            "Der Kunde ist verstorben. Eingezogen wird erst wieder, wenn die Erben erfasst sind."
        )
    mandate.state, mandate.state_reason = Mandate.State.ACTIVE, ""
    _save(mandate, actor)
    return mandate


def record_use(mandate_ids: Collection[int], day: date) -> None:
    """Starts the 36 months anew. The debits are its history, so no copy is kept."""
    mandates = Mandate.objects.filter(pk__in=mandate_ids)
    mandates.exclude(last_used_on__gte=day).update(last_used_on=day)


def record_change_reported(mandate_id: int, iban: str) -> None:
    """A debit has told the bank of the new account, unless that has changed again since."""
    Mandate.objects.filter(pk=mandate_id, iban=iban).update(account_changed=False)


def _locked(mandate: Mandate) -> Mandate:
    mandate = Mandate.objects.select_for_update(no_key=True).get(pk=mandate.pk)
    if mandate.state == Mandate.State.REVOKED:
        raise MandateEnded(mandate)
    return mandate


def _end(mandate: Mandate, day: date, reason: str, actor: Actor) -> None:
    mandate.state = Mandate.State.REVOKED
    mandate.revoked_on, mandate.state_reason = day, reason[:200]
    _save(mandate, actor)


def _save(mandate: Mandate, actor: Actor) -> None:
    mandate._history_user = actor  # type: ignore[attr-defined]
    mandate.save()


def _key(mandate: NewMandate | Mandate) -> _Key:
    return mandate.supplier_id, mandate.reference.strip().upper()


def _stored(rows: Sequence[NewMandate]) -> dict[_Key, Mandate]:
    keys = {_key(row) for row in rows if row.reference.isprintable()}
    references = sorted({reference for _, reference in keys if reference})
    mandates = Mandate.objects.alias(upper=Upper("reference"))
    return {
        _key(mandate): mandate
        for chunk in chunks(references)
        for mandate in mandates.filter(upper__in=chunk)
        if _key(mandate) in keys
    }


def _free_references(rows: Sequence[NewMandate]) -> Iterator[str]:
    """Skips references that came in by import."""
    needed = sum(not row.reference.strip() for row in rows)
    given = {_key(row)[1] for row in rows}
    free: list[str] = []
    while True:
        numbers = numbering.take("customers.mandate", needed - len(free))
        wanted = {f"M-{number:06}" for number in numbers} - given
        taken = Mandate.objects.annotate(upper=Upper("reference")).filter(upper__in=wanted)
        free += sorted(wanted - set(taken.values_list("upper", flat=True)))
        if len(free) == needed:
            return iter(free)


def _checked(row: NewMandate, today: date) -> NewMandate:
    iban = checked_iban(row.iban)
    if row.signed_on > today:
        raise Refused("Das Datum des Mandats liegt in der Zukunft.", field="signed_on")
    if row.last_used_on and not row.signed_on <= row.last_used_on <= today:
        raise Refused(
            "Die letzte Nutzung muss zwischen der Erteilung und heute liegen.", field="last_used_on"
        )
    return replace(
        row,
        iban=iban,
        bic=checked_bic(row.bic, for_iban=iban),
        holder=_checked_holder(row.holder),
        reference=row.reference.strip() and checked_reference(row.reference),
        notice_days=_checked_notice(row.notice_days),
    )


def _checked_holder(name: str) -> str:
    name = " ".join(name.split())
    if len(name) > 200 or not any(char.isascii() and char.isalnum() for char in name):
        raise Refused(
            "Bitte geben Sie den Kontoinhaber in lateinischer Schrift an (höchstens 200 Zeichen).",
            field="holder",
        )
    return name


def _checked_notice(days: int) -> int:
    if not 1 <= days <= STANDARD_NOTICE_DAYS:
        raise Refused(
            f"Die Vorabankündigung beträgt 1 bis {STANDARD_NOTICE_DAYS} Tage.", field="notice_days"
        )
    return days
