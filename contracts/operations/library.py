"""Stores what ships with the product: the library, the standard template, the examples."""

from dataclasses import asdict
from datetime import date

from django.db import transaction

from contracts import library
from contracts.models import (
    DefaultTemplate,
    LibraryClause,
    Template,
    TemplateAnnex,
    TemplateClause,
    TemplateVersion,
)
from contracts.wording.parameters import check_values
from networks.models import Supplier
from tariffs.models import Tariff


def install_library() -> None:
    """Adds the samples that are missing, renews unedited ones and leaves edited ones alone."""
    present = {row.key: row for row in LibraryClause.objects.all()}
    for row in present.values():
        if new := library.newer_wording(row.as_clause()):
            LibraryClause.objects.filter(pk=row.pk).update(text=new.text)
    LibraryClause.objects.bulk_create(
        LibraryClause(**asdict(sample.clause), values=sample.values)
        for key, sample in library.samples().items()
        if key not in present
    )


def load_example_templates(today: date) -> None:
    for code, blueprint in library.examples():
        tariff = Tariff.objects.filter(code=code).first()
        if tariff and not DefaultTemplate.objects.filter(tariff=tariff).exists():
            template = _published(tariff.network.supplier, blueprint, today)
            DefaultTemplate.objects.create(tariff=tariff, template=template)


def default_version(tariff: Tariff, today: date) -> TemplateVersion:
    """A tariff without a template of its own gets its supplier's standard template."""
    default = DefaultTemplate.objects.filter(tariff=tariff).first()
    if default and (version := default.template.current_version()):
        return version
    version = _published(tariff.network.supplier, library.standard(), today).current_version()
    assert version
    return version


@transaction.atomic
def _published(supplier: Supplier, blueprint: library.Blueprint, today: date) -> Template:
    template, _ = Template.objects.get_or_create(supplier=supplier, name=blueprint.name)
    if template.current_version() is None:
        version = template.versions.first() or store_draft(template, blueprint)
        version.published_on = today
        version.save()
    return template


def store_draft(template: Template, blueprint: library.Blueprint) -> TemplateVersion:
    check_values(blueprint.values)
    version = template.versions.create(number=1, title=blueprint.title, values=blueprint.values)
    TemplateClause.objects.bulk_create(
        TemplateClause(version=version, position=position, **asdict(clause))
        for position, clause in enumerate(blueprint.clauses)
    )
    TemplateAnnex.objects.bulk_create(
        TemplateAnnex(version=version, title=title, kind=kind) for title, kind in blueprint.annexes
    )
    return version
