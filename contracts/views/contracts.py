from collections.abc import Iterable

from contracts.models import Contract
from core.pages import DetailPage, Fact, facts_of


class ContractPage(DetailPage):
    model = Contract
    attachments = True

    def facts(self) -> Iterable[Fact]:
        return facts_of(
            self.object, "state", "customer", "supply_point", "supply_start", "supply_end"
        )
