"""The base of every heatcrm command."""

import json
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from core import outages, schema
from core.errors import Refused


class Command(BaseCommand):
    """Implement `handle`. A refusal ends the command with its message and exit status 1."""

    requires_system_checks: list[str] = []
    needs_database = True
    offers_json = False

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        if self.offers_json:
            parser.add_argument("--json", action="store_true", help="print one JSON value")
        return parser

    def add_arguments(self, parser: ArgumentParser) -> None:
        pass

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.needs_database:
                schema.require_current()
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(refusal.message) from refusal
        except outages.OUTAGES as error:
            raise CommandError(outages.explain(error)) from error

    def print_json(self, value: object) -> None:
        self.stdout.write(to_json(value, indent=1))

    def note(self, text: str) -> None:
        """Progress and warnings, kept out of standard output."""
        self.stderr.write(text, style_func=str)


def to_json(value: object, indent: int | None = None) -> str:
    """Decimals become strings with a decimal point, dates ISO."""
    return json.dumps(value, ensure_ascii=False, indent=indent, default=_as_json)


def _as_json(value: object) -> str:
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, date):
        return value.isoformat()
    raise TypeError(f"{type(value).__name__} has no JSON form.")


def date_argument(text: str) -> date:
    for layout in ("%Y-%m-%d", "%d.%m.%Y"):
        try:
            day = datetime.strptime(text, layout).date()
        except ValueError:
            continue
        if 1900 <= day.year <= 2199:
            return day
    raise ArgumentTypeError(f"„{text}“ ist kein gültiges Datum. Beispiel: 2025-12-31")
