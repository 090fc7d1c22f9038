"""Brings corrected sample clauses into a template, as a new version."""

from datetime import date

from django.db import transaction

from contracts import library
from contracts.models import Template, TemplateAnnex, TemplateClause, TemplateVersion
from contracts.operations import templates
from contracts.queries.samples import has_newer_samples, with_newer_samples
from contracts.wording.clauses import Clause, parameters_in
from core.errors import Refused
from core.models import Actor


@transaction.atomic
def adopt_samples(template: Template, *, actor: Actor) -> TemplateVersion:
    """Returns a draft in which each unedited sample has today's wording.

    A template that shipped also gets the clauses, values and annexes that it lacked. What staff
    have worded, set or removed stays so.
    """
    if not has_newer_samples(template.versions.last()):
        raise Refused("Die Musterklauseln dieser Vorlage sind auf dem neuesten Stand.")
    version, blueprint = (
        templates.open_draft(template, actor=actor),
        library.blueprints().get(template.name),
    )
    stored = [row.as_clause() for row in version.clauses.all()]
    printed = {parameter.name for parameter in parameters_in(clause.text for clause in stored)}
    values = {n: v for n, v in (blueprint.values if blueprint else {}).items() if n not in printed}
    values |= version.values
    if blueprint:
        _add_clauses(version, blueprint, actor)
        _add_annexes(version, blueprint)
    keys = set(version.clauses.values_list("key", flat=True))
    for clause in stored:
        new = library.newer_wording(clause, blueprint)
        if new and _references(new) <= keys:
            title = new.title if blueprint else clause.title
            renewed = Clause(clause.key, title, new.text, clause.audience)
            templates.save_clause(version, renewed, values, actor=actor)
    return version


def _references(clause: Clause) -> set[str]:
    return {part.partition("}")[0] for part in clause.text.split("{§")[1:]}


def _add_clauses(version: TemplateVersion, blueprint: library.Blueprint, actor: Actor) -> None:
    ever = TemplateClause.objects.filter(version__template=version.template)
    known = set(ever.values_list("key", flat=True))
    present, after = set(version.clauses.values_list("key", flat=True)), ""
    for clause in blueprint.clauses:
        if clause.key not in known:
            templates.save_clause(version, clause, {}, after=after, actor=actor)
        if clause.key in present or clause.key not in known:
            after = clause.key


def _add_annexes(version: TemplateVersion, blueprint: library.Blueprint) -> None:
    ever = TemplateAnnex.objects.filter(version__template=version.template)
    known = set(ever.values_list("title", flat=True))
    unfilled = version.annexes.filter(kind=TemplateAnnex.Kind.FILE, document=None)
    for title, kind in blueprint.annexes:
        if title in known:
            unfilled.filter(title=title).update(kind=kind)
        else:
            version.annexes.create(title=title, kind=kind)


def renew_examples(today: date) -> None:
    """Publishes a corrected version of each example template that staff never touched."""
    names = [blueprint.name for _, blueprint in library.examples()]
    for template in with_newer_samples(Template.objects.filter(name__in=names)):
        first, *later = template.versions.all()
        if not later and first.is_sample and not first.is_draft:
            version = adopt_samples(template, actor=None)
            templates.publish(version, title=first.title, reviewed=False, today=today, actor=None)
