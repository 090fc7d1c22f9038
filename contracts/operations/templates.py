"""Editing templates. Only a draft version changes; publishing makes it final."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from django.db import transaction
from django.db.models import Max

from contracts import library
from contracts.models import (
    DefaultTemplate,
    LibraryClause,
    Template,
    TemplateAnnex,
    TemplateClause,
    TemplateVersion,
)
from contracts.operations.annex_files import store_annex_file
from contracts.operations.library import store_draft
from contracts.terms import Values
from contracts.wording.clauses import (
    Clause,
    addressed_to,
    broken_references,
    free_key,
    parameters_in,
)
from contracts.wording.parameters import check_values
from core import audit
from core.errors import Refused
from core.models import Actor
from networks.models import Supplier
from tariffs.models import Tariff


class VersionPublished(Refused):
    def __init__(self, version: TemplateVersion) -> None:
        super().__init__(
            f"„{version}“ ist freigegeben und ändert sich nicht mehr. Bitte legen Sie eine neue "
            "Fassung an."
        )


def _lock_draft(version: TemplateVersion) -> None:
    version.refresh_from_db(from_queryset=TemplateVersion.objects.select_for_update())
    if not version.is_draft:
        raise VersionPublished(version)


def _require_free_name(template: Template) -> None:
    namesakes = Template.objects.filter(supplier=template.supplier, name=template.name)
    if namesakes.exclude(pk=template.pk or 0).exists():
        raise Refused("Eine Vorlage mit diesem Namen gibt es schon.", field="name")


@transaction.atomic
def create_template(
    supplier: Supplier, name: str, *, copy_of: Template | None, actor: Actor
) -> TemplateVersion:
    """Begins as a copy of another template, or of the standard contract."""
    template = Template(supplier=supplier, name=name)
    _require_free_name(template)
    template.save()
    source = copy_of.versions.last() if copy_of else None
    audit.record(actor, template, "Vorlage angelegt")
    return _copy(source, template) if source else store_draft(template, library.standard())


@transaction.atomic
def update_template(template: Template, *, name: str, tariffs: Iterable[Tariff]) -> None:
    """It becomes the default template of exactly these tariffs."""
    template.name = name
    _require_free_name(template)
    template.save()
    template.defaults.all().delete()
    _make_default(template, tariffs)


def _make_default(template: Template, tariffs: Iterable[Tariff]) -> None:
    for tariff in tariffs:
        if tariff.network.supplier_id != template.supplier_id:
            raise Refused(f"„{tariff}“ gehört einem anderen Versorger.", field="tariffs")
        if template.current_version() is None:
            raise Refused("Bitte geben Sie zuerst eine Fassung frei.", field="tariffs")
        DefaultTemplate.objects.update_or_create(tariff=tariff, defaults={"template": template})


@transaction.atomic
def open_draft(template: Template, *, actor: Actor) -> TemplateVersion:
    """The version being worked on; a copy of the latest if there is none."""
    latest = Template.objects.select_for_update().get(pk=template.pk).versions.latest("number")
    if latest.is_draft:
        return latest
    audit.record(actor, template, f"Fassung {latest.number + 1} begonnen")
    return _copy(latest, template)


def _copy(source: TemplateVersion, template: Template) -> TemplateVersion:
    version = template.versions.create(
        number=template.versions.count() + 1,
        title=source.title,
        values=source.values,
        is_sample=source.is_sample,
    )
    rows: list[TemplateClause | TemplateAnnex] = [*source.clauses.all(), *source.annexes.all()]
    for row in rows:
        row.pk, row._state.adding, row.version = None, True, version
        row.save()
    return version


@transaction.atomic
def discard_version(version: TemplateVersion, *, actor: Actor) -> None:
    """A template that never had another version goes with it."""
    _lock_draft(version)
    template = version.template
    audit.record(actor, template, f"Entwurf „{version}“ verworfen")
    version.delete()
    if not template.versions.exists():
        template.delete()


@transaction.atomic
def publish(
    version: TemplateVersion,
    *,
    title: str,
    reviewed: bool,
    default_for: Iterable[Tariff] = (),
    today: date,
    actor: Actor,
) -> None:
    _lock_draft(version)
    clauses = [row.as_clause() for row in version.clauses.all()]
    if not clauses:
        raise Refused("Die Fassung hat keine Klausel.")
    for audience in ("consumer", "business"):
        if broken := broken_references(addressed_to(clauses, [audience])):
            raise Refused(" ".join(broken))
    version.title, version.is_sample, version.published_on = title, not reviewed, today
    version.save()
    _make_default(version.template, default_for)
    audit.record(actor, version.template, f"Fassung {version.number} freigegeben")


@transaction.atomic
def save_clause(
    version: TemplateVersion, clause: Clause, values: Values, *, after: str = "", actor: Actor
) -> None:
    """A clause that the version lacks goes after the clause `after`, or to the end."""
    _lock_draft(version)
    check_values(values)
    rows = {row.key: row for row in version.clauses.all()}
    clause = replace(clause, key=clause.key or free_key(clause.title, rows))
    if (row := rows.get(clause.key)) is None:
        last = version.clauses.aggregate(last=Max("position"))["last"] or 0
        # It shares its place with the clause before it, and the younger one comes second.
        position = rows[after].position if after in rows else last
        row = TemplateClause(version=version, key=clause.key, position=position)
    row.title, row.text, row.audience = clause.title, clause.text, clause.audience
    row.save()
    _settle(version, values)
    audit.record(actor, version, f"Klausel „{clause.title}“ gespeichert")


@transaction.atomic
def remove_clause(clause: TemplateClause, *, actor: Actor) -> None:
    _lock_draft(clause.version)
    audit.record(actor, clause.version, f"Klausel „{clause}“ entfernt")
    clause.delete()
    _settle(clause.version, {})


@transaction.atomic
def move_clause(clause: TemplateClause, steps: int) -> None:
    _lock_draft(clause.version)
    rows = list(clause.version.clauses.all())
    place = rows.index(clause)
    rows.insert(max(place + steps, 0), rows.pop(place))
    _renumber(rows)


def _renumber(rows: list[TemplateClause]) -> None:
    for position, row in enumerate(rows):
        row.position = position
    TemplateClause.objects.bulk_update(rows, ["position"])


def _settle(version: TemplateVersion, changes: Values) -> None:
    """A value that no clause prints would act unseen, so it goes."""
    rows = list(version.clauses.all())
    _renumber(rows)
    printed = {parameter.name for parameter in parameters_in(row.text for row in rows)}
    values = {**version.values, **changes}
    version.values = {name: value for name, value in values.items() if name in printed}
    version.save()


@transaction.atomic
def save_annex(annex: TemplateAnnex, *, file: tuple[str, bytes] | None, actor: Actor) -> None:
    version = annex.version
    _lock_draft(version)
    if version.annexes.exclude(pk=annex.pk or 0).filter(title=annex.title).exists():
        raise Refused("Eine Anlage mit diesem Titel gibt es schon.", field="title")
    if annex.kind != TemplateAnnex.Kind.FILE:
        if file:
            raise Refused("Diese Anlage wird erzeugt und braucht keine Datei.", field="file")
        annex.document = None
    elif file:
        annex.document = store_annex_file(version.template, annex.title, file[1], file[0], actor)
    annex.save()
    audit.record(actor, version, f"Anlage „{annex}“ gespeichert")


@transaction.atomic
def remove_annex(annex: TemplateAnnex, *, actor: Actor) -> None:
    _lock_draft(annex.version)
    audit.record(actor, annex.version, f"Anlage „{annex}“ entfernt")
    annex.delete()


@transaction.atomic
def save_library_clause(clause: Clause, values: Values) -> LibraryClause:
    check_values(values)
    taken = LibraryClause.objects.values_list("key", flat=True)
    row, _ = LibraryClause.objects.update_or_create(
        key=clause.key or free_key(clause.title, set(taken)),
        defaults={
            "title": clause.title,
            "text": clause.text,
            "audience": clause.audience,
            "values": dict(values),
        },
    )
    return row
