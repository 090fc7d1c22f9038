"""Creates and changes tariffs, their versions and their components."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from itertools import pairwise

from django.db import transaction
from django.db.models import ProtectedError

from core import audit, german
from core.errors import Refused
from core.models import Actor
from tariffs import queries
from tariffs.engine import codec, validation
from tariffs.engine.terms import Component, Terms
from tariffs.models import Price, Series, Tariff, TariffVersion


class ClauseInUse(Refused):
    def __init__(self, component: Component) -> None:
        super().__init__(
            f"Für {component.title} sind schon Preise freigegeben. Kürzel, Einheit, Basispreise, "
            "Staffel und Klausel ändern Sie deshalb in einer neuen Version des Tarifs, oder Sie "
            "nehmen die Freigaben zurück. Beenden lässt sich der Bestandteil mit einem Enddatum."
            + ("" if component.formula else " Für einen neuen Betrag genügt „Preis festlegen“.")
        )


class ConsentNeeded(Refused):
    def __init__(self, component: Component, version: TariffVersion) -> None:
        super().__init__(
            f"Die Version vom {german.day(version.valid_from)} hätte für {component.title} eine "
            "andere Preisänderungsklausel als die vorige. Sie darf dann nur Verträge binden, die "
            "zugestimmt haben (§ 24 Abs. 4 AVBFernwärmeV)."
        )


def lock(tariff_id: int) -> None:
    """Every change to a tariff or its prices queues here."""
    Tariff.objects.select_for_update().get(pk=tariff_id)


@transaction.atomic
def create_tariff(
    tariff: Tariff, *, valid_from: date, day_count: str, is_gross: bool = False
) -> TariffVersion:
    tariff.save()
    definition = codec.TERMS.write(Terms(day_count, is_gross=is_gross))
    return TariffVersion.objects.create(tariff=tariff, valid_from=valid_from, definition=definition)


@transaction.atomic
def add_version(
    tariff: Tariff, *, valid_from: date, needs_consent: bool, note: str = "", actor: Actor
) -> TariffVersion:
    """Starts as a copy of the latest version."""
    lock(tariff.pk)
    latest = tariff.versions.latest("valid_from")
    if valid_from <= latest.valid_from:
        raise Refused(
            f"Die neue Version muss nach dem {german.day(latest.valid_from)} beginnen.",
            field="valid_from",
        )
    audit.record(actor, tariff, f"Version vom {german.day(valid_from)} angelegt")
    return tariff.versions.create(
        valid_from=valid_from, needs_consent=needs_consent, note=note, definition=latest.definition
    )


@transaction.atomic
def change_version(
    version: TariffVersion,
    *,
    valid_from: date,
    needs_consent: bool,
    note: str,
    day_count: str,
    is_gross: bool | None = None,
) -> TariffVersion:
    """Without `is_gross`, its prices stay net or gross as they are."""
    version = _locked(version)
    for other in version.tariff.versions.exclude(pk=version.pk):
        was_before = other.valid_from < version.valid_from
        if other.valid_from == valid_from or was_before != (other.valid_from < valid_from):
            raise Refused(
                f"Die Version vom {german.day(other.valid_from)} steht dem Datum im Weg.",
                field="valid_from",
            )
    version.valid_from, version.needs_consent, version.note = valid_from, needs_consent, note
    _store(version, replace(version.terms, day_count=day_count))
    if is_gross not in (None, version.terms.is_gross):
        if version.prices.filter(state=Price.State.RELEASED).exists():
            raise Refused(
                "Es sind schon Preise freigegeben. Zwischen Netto- und Bruttopreisen wechseln Sie "
                "deshalb mit einer neuen Version.",
                field="is_gross",
            )
        set_terms(version, replace(version.terms, is_gross=bool(is_gross)), actor=None)
        version.refresh_from_db()
    _check_consent(version.tariff)
    return version


@transaction.atomic
def delete_version(version: TariffVersion, *, actor: Actor) -> None:
    """Only the latest one can go. With its last version, the tariff goes too."""
    version = _locked(version)
    tariff, name = version.tariff, str(version)
    if tariff.versions.filter(valid_from__gt=version.valid_from).exists():
        raise Refused("Löschen lässt sich nur die jüngste Version.")
    version.prices.filter(state=Price.State.COMPUTED).delete()
    is_last = tariff.versions.count() == 1
    try:
        (tariff if is_last else version).delete()
    except ProtectedError as error:
        users = sorted({str(row._meta.verbose_name_plural) for row in error.protected_objects})
        raise Refused(f"Dazu gibt es schon {german.listed(users)}. Die Version bleibt.") from None
    audit.record(actor, None if is_last else tariff, f"{name} gelöscht")


@transaction.atomic
def save_component(
    version: TariffVersion,
    component: Component,
    *,
    replacing: str | None = None,
    new_series: Iterable[Series] = (),
    actor: Actor,
) -> None:
    """Adds it, or puts it in the place of the one whose code is `replacing`."""
    version = _locked(version)
    for series in new_series:
        if not Series.objects.filter(code=series.code).exists():
            series.save()
    terms = version.terms
    components = [component if one.code == replacing else one for one in terms.components]
    if not (replacing and terms.find(replacing)):
        components.append(component)
    set_terms(version, replace(terms, components=tuple(components)), actor=actor)


@transaction.atomic
def add_components(
    version: TariffVersion, components: Iterable[Component], *, is_gross: bool, actor: Actor
) -> None:
    """A version's first components decide whether its prices are net or gross."""
    version = _locked(version)
    terms = version.terms
    if terms.components and terms.is_gross != is_gross:
        raise Refused("In einer Version sind entweder alle Preise netto oder alle brutto.")
    added = replace(terms, components=(*terms.components, *components), is_gross=is_gross)
    set_terms(version, added, actor=actor)


@transaction.atomic
def remove_component(version: TariffVersion, code: str, *, actor: Actor) -> None:
    version = _locked(version)
    kept = tuple(one for one in version.terms.components if one.code != code)
    set_terms(version, replace(version.terms, components=kept), actor=actor)


@transaction.atomic
def set_terms(version: TariffVersion, terms: Terms, *, actor: Actor) -> None:
    version = _locked(version)
    before, book = version.terms, queries.load_book(version.tariff_id)
    if len(terms.components) > codec.COMPONENT.most:
        raise Refused(f"Ein Tarif hat höchstens {codec.COMPONENT.most} Bestandteile.")
    validation.check_terms(terms)
    for component in terms.components:
        if component != before.find(component.code):
            validation.check_component(component)
            _check_series(component)
            audit.record(actor, version, f"{component.title} gespeichert")
    for old in before.components:
        new = terms.find(old.code)
        if new and new.clause() == old.clause():
            continue
        if released := book.released.get((version.pk, old.code)):
            last = released[-1].valid_from
            if new is None or new.clause(last) != old.clause(last):
                raise ClauseInUse(old)
            # The versions that share these prices keep sharing them only with the same inputs.
            for heir in book.versions:
                shared = heir.terms.find(old.code)
                owner = book.history(heir, shared).version.id if shared else None
                if shared and owner == version.pk != heir.id:
                    _replace_component(heir.id, replace(shared, inputs=new.inputs))
        version.prices.filter(component=old.code, state=Price.State.COMPUTED).delete()
        if new is None:
            version.stated_values.filter(component=old.code).delete()
            audit.record(actor, version, f"{old.title} entfernt")
    if terms != before:
        _store(version, terms)
    _check_consent(version.tariff)


def _locked(version: TariffVersion) -> TariffVersion:
    lock(version.tariff_id)
    return TariffVersion.objects.get(pk=version.pk)


def _store(version: TariffVersion, terms: Terms) -> None:
    version.definition = codec.TERMS.write(terms)
    version.save()


def _replace_component(version_id: int, new: Component) -> None:
    version = TariffVersion.objects.get(pk=version_id)
    components = tuple(new if one.code == new.code else one for one in version.terms.components)
    _store(version, replace(version.terms, components=components))


def _check_series(component: Component) -> None:
    known = Series.objects.in_bulk(component.series_codes, field_name="code")
    if unknown := component.series_codes - set(known):
        raise Refused(f"{component.title}: Die Reihe „{min(unknown)}“ ist nicht angelegt.")
    for one in component.inputs:
        if one.base_year is None and (year := known[one.series].base_year):
            raise Refused(
                f"{component.title}: Die Reihe {one.series} ist ein Index (derzeit {year} = 100). "
                f"Nennen Sie bei {one.symbol} das Basisjahr, auf das sich die Klausel bezieht."
            )


def _check_consent(tariff: Tariff) -> None:
    """Without consent a version may add a row or a component, but not touch a clause."""
    for earlier, version in pairwise(TariffVersion.objects.filter(tariff=tariff)):
        if version.needs_consent:
            continue
        for new in version.terms.components:
            old = earlier.terms.find(new.code)
            if old is None or not (old.formula or new.formula):
                continue
            kept_rows = set(old.price_rows) <= set(new.price_rows)
            if not kept_rows or replace(new, rows=old.rows).clause() != old.clause():
                raise ConsentNeeded(new, version)
