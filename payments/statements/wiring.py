from collections.abc import Iterable
from datetime import date

from django.http import HttpRequest
from django.urls import reverse

from billing.account import providers
from billing.account.models import Entry
from billing.account.operations import before_reversal
from core import german, registry
from core.access import user_of, visible
from core.imports.importer import register
from core.models import User
from core.pages import Panel, facts_panel
from core.registry import Section, WorkItem
from payments.statements import operations, remedies
from payments.statements.importer import BankImporter
from payments.statements.models import BankLine

register(BankImporter())
before_reversal(operations.follow_reversal)
providers.remedies(remedies.remedies_for)
registry.nav(Section.PAYMENTS, "Bankumsätze", "payments:bank-lines", 25)


@registry.panel(Entry)
def _origin(request: HttpRequest, entry: Entry) -> Panel | None:
    lines = visible(BankLine.objects.filter(assignments__entry=entry), user_of(request))
    facts = [("Bankumsatz", line) for line in lines]
    debits = [("Lastschrift", item) for item in entry.debits.all()]
    return facts_panel("Bank", [*facts, *debits]) if facts or debits else None


@registry.worklist
def _open_lines(user: User, today: date) -> Iterable[WorkItem]:
    if count := visible(BankLine.objects.filter(state=BankLine.State.OPEN), user).count():
        yield WorkItem(
            f"{german.counted(count, 'Bankumsatz', 'Bankumsätze')} klären",
            f"{reverse('payments:bank-lines')}?state=open",
            detail="Bitte vor dem nächsten Mahnlauf: Es können Zahlungen von Kunden darunter sein.",
        )
