"""The base of every import command."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management.base import CommandError
from django.utils import timezone

from core import commands, german
from core.errors import Refused
from core.imports.importer import Importer
from core.imports.operations import import_file
from core.imports.results import OPTIONS, Result
from core.tables import Options

_SHOWN = 50


def _pair(text: str) -> tuple[str, str]:
    heading, equals, column = text.rpartition("=")
    if not equals or not heading.strip():
        raise ArgumentTypeError("Erwartet wird „Überschrift=Spalte“.")
    return heading.strip(), column.strip()


def _setting(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals or not column.strip():
        raise ArgumentTypeError("Erwartet wird „Spalte=Wert“.")
    return column.strip(), value.strip()


def _add_table_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--good-rows", action="store_true", help="save the rows without errors")
    add("--numbers", choices=["de", "en"], help="12.345 is twelve thousand (de) or twelve (en)")
    add("--dates", choices=["dmy", "mdy"], help="how to read 01/02/2025")
    add("--encoding", metavar="NAME", help="of a text file, if it is not found by itself")
    add("--sheet", metavar="NAME", help="of a workbook in which several fit")
    add(
        "--map",
        action="append",
        type=_pair,
        metavar="HEADING=COLUMN",
        help="read a heading as that column, or with HEADING= not at all; repeatable",
    )
    add(
        "--set",
        action="append",
        type=_setting,
        metavar="COLUMN=VALUE",
        help="one value for all rows that have none, or with COLUMN@ROW for one cell; repeatable",
    )
    add("--update", action="store_true", help="let a row correct what no invoice rests on")


class ImportCommand(commands.Command):
    importer: Importer
    offers_json = True

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", type=Path, metavar="FILE")
        add("--dry-run", action="store_true", help="check everything and save nothing")
        if self.importer.columns:
            _add_table_options(parser)
        for switch in self.importer.switches:
            add(f"--{switch.name.replace('_', '-')}", action="store_true", help=switch.help)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            result = self._import(options)
        except Refused as refusal:
            result = Result.refused(refusal, dry_run=options["dry_run"])
        if options["json"]:
            self.print_json(result.as_json())
        else:
            self._print(result)
        if result.error_count:
            raise CommandError(_failure(result))

    def _import(self, options: dict[str, Any]) -> Result:
        return import_file(
            self.importer,
            Path(options["file"]),
            actor=None,
            today=timezone.localdate(),
            dry_run=options["dry_run"],
            good_rows=options.get("good_rows", False),
            update=options.get("update", False),
            switches=[switch.name for switch in self.importer.switches if options[switch.name]],
            options=Options(
                numbers=options.get("numbers") or "",
                dates=options.get("dates") or "",
                encoding=options.get("encoding") or "",
                sheet=options.get("sheet") or "",
                mapping=dict(options.get("map") or ()),
                values=dict(options.get("set") or ()),
            ),
        )

    def _print(self, result: Result) -> None:
        if result.saved or not result.error_count:
            self.stdout.write(result.summary)
        for figure in result.figures:
            self.stdout.write(f"{figure.label}: {figure.shown}")
            for message in figure.messages[: None if figure.key == "changes" else _SHOWN]:
                self.stdout.write(f"– {message}")
        for skipped in result.skipped[:_SHOWN]:
            self.note(f"Übersprungen: {skipped.message}")
        for note in result.notes:
            self.note(note)


def _failure(result: Result) -> str:
    lines = [result.summary]
    if result.importable and not result.created:
        lines[0] += " Mit --good-rows werden die fehlerfreien Zeilen übernommen."
    for error in result.errors[:_SHOWN]:
        flag = error.flags or OPTIONS.get(error.option)
        lines.append(f"{error.message} Option: {flag}" if flag else error.message)
    if result.error_count > _SHOWN:
        lines.append(f"… und {german.number(result.error_count - _SHOWN)} weitere (siehe --json).")
    return "\n".join(lines)
