"""Multiplies the seed's customers, supply points and meters, with all that hangs on them, in SQL.

Indexes and foreign keys are set aside meanwhile. Putting them back proves the copies consistent.
"""

from __future__ import annotations

from typing import Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.models import CharField, Field, Max, Model

from benchmarks.seed import MARK
from core import bulk, immutable
from customers.models import Customer
from meters.models import Meter
from networks.models import SupplyPoint

_Steps = dict[type[Model], int]
"""How far each copy moves a model's keys."""

_FIRST_NAMES = "Anna Ayşe Birgit Clara Daniel Emre Frank Greta Hannes Ines Jonas Katrin Lena"
_STEMS = (
    "Alten Baum Berg Birken Blumen Brand Breiten Dorn Eber Eichen Falken Feld Freuden Grün Hart "
    "Hasel Hohen Kirch Klein Kron Langen Lichten Linden Mühl Neu Ober Rosen Schön Stein Wald Weiß"
)
_NAME_ENDS = "auer bach bauer berger brück dorf eck er feld hardt hof huber mann meier ner thal ke"
_STREET_ENDS = "weg straße allee ring gasse platz damm"


def multiply(times: int) -> None:
    steps = {model: _highest_key(model) for model in _dependent_models()}
    filled = [model for model, step in steps.items() if step]
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL maintenance_work_mem = '256MB'")
        immutable.drop_triggers()
        with bulk.indexed_afterwards(model._meta.db_table for model in filled):
            for model in filled:
                cursor.execute(_copying(model, steps, times))
        immutable.install_triggers()
        for statement in connection.ops.sequence_reset_sql(no_style(), filled):
            cursor.execute(statement)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def _highest_key(model: type[Model]) -> int:
    return model._base_manager.aggregate(highest=Max("pk"))["highest"] or 0


def _dependent_models() -> list[type[Model]]:
    found: list[type[Model]] = [Customer, SupplyPoint, Meter]
    for parent in found:  # grows on the way
        found += [
            model
            for model in apps.get_models(include_auto_created=True)
            if model not in found
            and any(_points_to(field) is parent for field in model._meta.concrete_fields)
        ]
    return found


def _points_to(field: Field[Any, Any]) -> Any:
    """A history's `id` is the key of the record that it describes."""
    described = getattr(field.model, "instance_type", None)
    return described if described and field.name == "id" else field.related_model


def _copying(model: type[Model], steps: _Steps, times: int) -> str:
    table, fields = model._meta.db_table, model._meta.concrete_fields
    columns = ", ".join(f'"{field.column}"' for field in fields)
    values = ", ".join(_copied(field, steps) for field in fields)
    # OFFSET keeps the join a loop, so that the copies lie one after the other, as their keys do.
    return (
        f"WITH seed AS MATERIALIZED (SELECT * FROM {table}) INSERT INTO {table} ({columns}) "
        f"SELECT {values} FROM generate_series(1, {times - 1}) AS copies (copy), "
        "LATERAL (SELECT * FROM seed WHERE copy > 0 OFFSET 0) AS original"
    )


def _copied(field: Field[Any, Any], steps: _Steps) -> str:
    model, column = field.model, f'"{field.column}"'
    if step := steps.get(_points_to(field) or (field.primary_key and model)):
        return f"{column} + copy * {step}::bigint"
    described = getattr(model, "instance_type", model)
    if described is Customer and field.name == "name":
        key = f"(id + copy * {steps[Customer]})"
        surname = f"{_one_of(_STEMS, key)} || {_one_of(_NAME_ENDS, key)}"
        return f"{_one_of(_FIRST_NAMES, key)} || ' ' || {surname}"
    if described in (Customer, SupplyPoint) and field.name == "street":
        key = f"(id + copy * {steps[described]})"
        street = f"{_one_of(_STEMS, f'{key} / 40')} || {_one_of(_STREET_ENDS, f'{key} / 40')}"
        return f"{street} || ' ' || ({key} % 40 + {key} / 8680 * 40 + 1)"
    if model._meta.label == "billing.Entry" and field.name == "key":
        contract = _copied(model._meta.get_field("contract"), steps)
        return f"replace(key, ':' || contract_id || ':', ':' || ({contract}) || ':')"
    if isinstance(field, CharField) and not field.choices:
        return f"replace({column}, '{MARK}', '-' || lpad(copy::text, 4, '0'))"
    return column


def _one_of(words: str, key: str) -> str:
    return f"('{{{words.replace(' ', ',')}}}'::text[])[({key}) % {len(words.split())} + 1]"
