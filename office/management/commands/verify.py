from dataclasses import asdict
from typing import Any

from core import commands, german
from core.errors import Refused
from office.maintenance.verification import verify


class Command(commands.Command):
    help = "Checks numbers, invoices, documents, accounts, periods and triggers. Changes nothing."
    offers_json = True

    def handle(self, *, json: bool, **_: Any) -> None:
        findings = verify()
        count = sum(finding.fault_count for finding in findings)
        if json:
            self.print_json({"ok": not count, "checks": [asdict(one) for one in findings]})
        else:
            self.stdout.write("\n".join(line for one in findings for line in one.lines()))
        if count:
            raise Refused(f"Die Prüfung hat {german.number(count)} Fehler gefunden.")
