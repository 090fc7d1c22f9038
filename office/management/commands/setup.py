import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.forms import BaseForm

from core import commands, first_start, schema
from core.errors import Refused
from networks.models import Supplier
from office.maintenance.setup import AdminForm, AlreadySetUp, FirstSupplierForm, set_up

_OPTIONS = {
    "username": "the admin's user name",
    "email": "the admin's e-mail address",
    "name": "the supplier's name",
    "code": "its short name in addresses, such as nahwaerme-au",
    "street": "its street and house number",
    "postcode": "its postcode",
    "city": "its town",
    "federal_state": "its federal state, such as BW",
    "tax_number": "its tax number; this or --vat-id is needed",
    "vat_id": "its VAT identification number",
    "invoice_prefix": "what its invoice numbers start with (default: RE)",
}


class Command(commands.Command):
    help = (
        "Creates the database, the first admin and the supplier. The password is asked for, or "
        "read from standard input."
    )
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        for name, text in _OPTIONS.items():
            parser.add_argument(_flag(name), default="", help=text)
        parser.set_defaults(invoice_prefix="RE")

    def handle(self, **options: Any) -> None:
        if not first_start.is_pending():
            raise AlreadySetUp
        schema.migrate_if_unused(self.note)
        data = {name: options[name] for name in _OPTIONS}
        only_admin = Supplier.objects.exists() and not data["name"]
        supplier = None if only_admin else _valid(FirstSupplierForm(data))
        admin = _valid(AdminForm(data | _password()))
        set_up(admin.instance, admin.cleaned_data["password"], supplier and supplier.instance)
        self.stdout.write("heatcrm ist eingerichtet. Starten Sie es mit „heatcrm serve“.")


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _password() -> dict[str, str]:
    if sys.stdin.isatty():
        return {"password": getpass("Passwort: "), "repetition": getpass("Noch einmal: ")}
    return dict.fromkeys(["password", "repetition"], sys.stdin.readline().rstrip("\r\n"))


def _valid(form: BaseForm) -> Any:
    problems = [f"{text}" for text in form.non_field_errors()]
    for field in form:
        place = _flag(field.name) if field.name in _OPTIONS else field.label
        problems += [f"{place}: {text}" for text in field.errors]
    if problems:
        raise Refused("\n".join(problems))
    return form
