"""What a clerk should know about a contract or template before it binds anyone."""

from datetime import date

from contracts.models import Contract, TemplateVersion
from contracts.queries.drawn import term_needs_review
from contracts.queries.finding import conditions_on
from contracts.queries.loading import original_terms, terms_of, worded_terms
from contracts.queries.price_clause import price_warnings
from contracts.queries.samples import has_newer_samples
from contracts.queries.term import withdrawal_deadline
from contracts.queries.wording import annexes_of, broken_references_of, clauses_of
from contracts.terms import Terms
from contracts.wording import checks, clauses
from core import german

_NEEDS_CONSENT = "Das ist nur mit einer individuellen Vereinbarung wirksam (§ 1 Abs. 3)."
NEWER_SAMPLES = (
    "Einige Musterklauseln dieser Vorlage sind inzwischen berichtigt. Wählen Sie bei der Vorlage "
    "„Neue Musterklauseln übernehmen“."
)
_TWO_INSTRUCTIONS = (
    "Die Fassung belehrt zweimal über den Widerruf. Bitte entfernen Sie eine Klausel."
)
UNAGREED_TERM = (
    "Der Vertrag kam durch Entnahme zustande, ist aber mit einer festen Laufzeit gespeichert. Ohne "
    "Vereinbarung ist er unbefristet (BGH VIII ZR 111/13). Bitte klären Sie das unter „Laufzeit "
    "prüfen“."
)


def _start(contract: Contract) -> date | None:
    return contract.agreed_start or contract.supply_start


def obstacles_to_signing(contract: Contract) -> list[str]:
    found = broken_references_of(contract)
    terms = original_terms(contract)
    overlong = checks.overlong_first_term(terms, _start(contract), contract.first_term_end)
    if overlong and not contract.individual_agreement.strip():
        found.append(f"{overlong} Bitte halten Sie die individuelle Vereinbarung fest.")
    if _lacks_demanded_consent(contract):
        found.append(
            "Der Kunde ist Mieter; die Zustimmung des Eigentümers fehlt, die der Vertrag vor der "
            "Unterschrift verlangt (§ 8 Abs. 5, § 10 Abs. 8 AVBFernwärmeV). Bitte tragen Sie sie "
            "unter „Bearbeiten“ ein. Ein Vertrag durch Entnahme braucht sie nicht."
        )
    return found


def _lacks_demanded_consent(contract: Contract) -> bool:
    """The owner's consent is due only on demand (§ 8 (5)), which the tenants' clause makes."""
    if not contract.is_tenant or contract.owner_consent_on:
        return False
    is_written = contract.origin == Contract.Origin.WRITTEN
    return is_written and any(clause.key == "mieter" for clause in clauses_of(contract))


def deviations_of(contract: Contract) -> list[str]:
    return checks.deviations(worded_terms(contract), _start(contract), contract.first_term_end)


def contract_warnings(contract: Contract, today: date) -> list[str]:
    if contract.is_concluded and not contract.is_running:
        return []
    obstacles = [] if contract.is_concluded else obstacles_to_signing(contract)
    found = list(obstacles)
    if term_needs_review(contract):
        found.append(UNAGREED_TERM)
    if not contract.individual_agreement:
        known = tuple(obstacles)
        if contract.origin in (Contract.Origin.IMPORT, Contract.Origin.SUCCESSION):
            # Concluded elsewhere: what its template deviates in is said once, at the template.
            known += tuple(checks.deviations(Terms().changed(contract.template_version.values)))
        found += [
            f"{deviation} {_NEEDS_CONSENT}"
            for deviation in deviations_of(contract)
            if not any(text.startswith(deviation) for text in known)
        ]
    temperature = conditions_on(contract, date.max).return_temperature
    if too_high := checks.return_temperature_too_high(terms_of(contract), temperature):
        found.append(too_high)
    return found + (
        _about_withdrawal(contract, today)
        if contract.is_concluded
        else _about_text(contract, today)
    )


def _about_text(contract: Contract, today: date) -> list[str]:
    text = clauses_of(contract)
    found = [*clauses.unknown_placeholders(text), *checks.unprinted(text)]
    found += price_warnings(contract, text, today)
    if missing := [f"„{annex.title}“" for annex in annexes_of(contract) if annex.is_missing]:
        found.append(f"Für diese Anlagen ist keine Datei hinterlegt: {german.listed(missing)}.")
    if contract.template_version.is_sample:
        found.append(
            "Die Vorlage ist ein Mustertext. Lassen Sie sie vor dem Einsatz rechtlich prüfen."
        )
    current = contract.template_version.template.current_version()
    if current and current != contract.template_version:
        found.append(f"Von der Vorlage gibt es inzwischen die Fassung {current.number}.")
    elif has_newer_samples(contract.template_version):
        found.append(NEWER_SAMPLES)
    return found


def _about_withdrawal(contract: Contract, today: date) -> list[str]:
    deadline = withdrawal_deadline(contract)
    if deadline is None or deadline.day < today:
        return []
    found = []
    if contract.instructed_on is None:
        found.append(f"Es ist keine Widerrufsbelehrung vermerkt. {deadline.explanation}")
    start = contract.supply_start or contract.agreed_start
    if start and start <= deadline.day and not contract.early_start_requested:
        found.append(
            f"Die Lieferung beginnt vor dem Ende der Widerrufsfrist am {german.day(deadline.day)}, "
            "ohne dass der Kunde das verlangt hat. Widerruft er, schuldet er für die Wärme nichts."
        )
    return found


def version_warnings(version: TemplateVersion) -> list[str]:
    text = [row.as_clause() for row in version.clauses.all()]
    deviations = checks.deviations(Terms().changed(version.values))
    instructions = sum(clause.key.startswith(clauses.WITHDRAWAL) for clause in text)
    return [
        *([_TWO_INSTRUCTIONS] if instructions > 1 else []),
        *clauses.broken_references(text),
        *clauses.unknown_placeholders(text),
        *checks.unprinted(text),
        *(f"{deviation} {_NEEDS_CONSENT}" for deviation in deviations),
    ]
