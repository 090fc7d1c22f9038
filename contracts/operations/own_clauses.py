"""What one contract adds to its template, drops or words differently, before it is signed."""

from dataclasses import replace
from datetime import date

from django.db import transaction

from contracts.models import Contract, ContractAnnex, TemplateVersion
from contracts.operations import guards
from contracts.operations.annex_files import store_annex_file
from contracts.operations.deadlines import refresh_deadlines
from contracts.queries.wording import clauses_of
from contracts.terms import DEFAULTS, Values
from contracts.wording.clauses import Clause, free_key, parameters_in
from contracts.wording.parameters import check_values
from core import audit
from core.errors import Refused
from core.models import Actor


def _lock(contract: Contract) -> None:
    guards.lock(contract)
    if not contract.has_open_text:
        way = (
            "Holen Sie ihn zurück" if not contract.is_concluded else "Schreiben Sie einen Nachtrag"
        )
        raise guards.ImpossibleStep(
            f"Der {contract} hat den Status „{contract.get_state_display()}“; sein Text steht "
            f"fest. {way}, um etwas zu ändern."
        )


def settle_values(contract: Contract, today: date, changes: Values | None = None) -> None:
    """Keeps the values that differ from the template's; what no clause prints is the default."""
    inherited = contract.template_version.values
    printed = {p.name for p in parameters_in(clause.text for clause in clauses_of(contract))}
    wanted = {name: value for name, value in contract.own_values.items() if value is not None}
    own = {
        name: value
        for name, value in (wanted | dict(changes or {})).items()
        if name in printed and value != inherited.get(name, DEFAULTS[name])
    }
    own |= {n: None for n, value in inherited.items() if n not in printed and value != DEFAULTS[n]}
    if own != contract.own_values:
        contract.own_values = own
        contract.save()
    refresh_deadlines([contract], today)


@transaction.atomic
def save_own_clause(
    contract: Contract,
    clause: Clause,
    values: Values,
    *,
    after: str = "",
    today: date,
    actor: Actor,
) -> None:
    """A clause without a key is new and goes after the clause `after`."""
    _lock(contract)
    check_values(values)
    inherited = {row.key: row.as_clause() for row in contract.template_version.clauses.all()}
    if not clause.key:
        taken = {*inherited, *contract.own_clauses.values_list("key", flat=True)}
        clause = replace(clause, key=free_key(clause.title, taken))
    original = inherited.get(clause.key)
    if original and (original.title, original.text) == (clause.title, clause.text):
        contract.own_clauses.filter(key=clause.key).delete()
    else:
        text = {"title": clause.title, "text": clause.text, "dropped": False}
        contract.own_clauses.update_or_create(
            key=clause.key, defaults=text, create_defaults={**text, "after": after}
        )
    settle_values(contract, today, values)
    audit.record(actor, contract, f"Klausel „{clause.title}“ für diesen Vertrag gefasst")


@transaction.atomic
def drop_clause(contract: Contract, key: str, *, today: date, actor: Actor) -> None:
    _lock(contract)
    if inherited := contract.template_version.clauses.filter(key=key).first():
        contract.own_clauses.update_or_create(
            key=key, defaults={"title": inherited.title, "dropped": True}
        )
    else:
        contract.own_clauses.filter(key=key).delete()
    settle_values(contract, today)
    audit.record(actor, contract, f"Klausel „{inherited or key}“ gestrichen")


@transaction.atomic
def restore_clause(contract: Contract, key: str, *, today: date, actor: Actor) -> None:
    """Back to the template's text and figures."""
    _lock(contract)
    if (inherited := contract.template_version.clauses.filter(key=key).first()) is None:
        raise Refused("Diese Klausel steht nicht in der Vorlage.")
    contract.own_clauses.filter(key=key).delete()
    names = [parameter.name for parameter in parameters_in([inherited.text])]
    values = contract.template_version.values
    settle_values(contract, today, {name: values.get(name, DEFAULTS[name]) for name in names})
    audit.record(actor, contract, f"Klausel „{inherited}“ auf die Vorlage zurückgesetzt")


@transaction.atomic
def switch_template(
    contract: Contract, version: TemplateVersion, *, today: date, actor: Actor
) -> None:
    """The contract's own clauses and figures stay."""
    _lock(contract)
    if version.is_draft or version.template.supplier_id != contract.supplier.pk:
        raise Refused("Möglich sind nur freigegebene Vorlagen dieses Versorgers.", field="version")
    contract.template_version = version
    contract.save()
    settle_values(contract, today)
    audit.record(actor, contract, f"Auf die Vorlage „{version}“ umgestellt")


@transaction.atomic
def attach_annex(
    contract: Contract, *, title: str, content: bytes, filename: str, actor: Actor
) -> None:
    _lock(contract)
    document = store_annex_file(contract, title, content, filename, actor)
    contract.annexes.update_or_create(title=title, defaults={"document": document})
    audit.record(actor, contract, f"Anlage „{title}“ beigefügt")


@transaction.atomic
def detach_annex(annex: ContractAnnex, *, actor: Actor) -> None:
    _lock(annex.contract)
    audit.record(actor, annex.contract, f"Anlage „{annex}“ entfernt")
    annex.delete()
