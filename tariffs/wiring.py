from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse

from core import registry
from core.imports.importer import register
from core.pages import Link, Panel, table_panel
from core.posts.doubts import about_record
from core.registry import Section
from networks.models import Network
from tariffs import doubts, worklist
from tariffs.examples import load_examples
from tariffs.indices.importer import IndexImporter
from tariffs.models import Series, Tariff
from tariffs.reference.seed import seed_rates
from tariffs.views.tariffs import TariffTable

registry.nav(Section.PRICES, "Tarife", "tariffs:tariffs", 10)
registry.nav(Section.PRICES, "Alle Preise", "tariffs:prices", 20)
registry.nav(Section.PRICES, "Preisprüfung", "tariffs:check", 30)
registry.nav(Section.PRICES, "Indexreihen", "tariffs:series-list", 40)
registry.nav(Section.PRICES, "Gesetzliche Sätze", "tariffs:rates", 50)
registry.searchable(Tariff, ["name", "code"], describe=lambda tariff: tariff.code, order=70)
registry.searchable(Series, ["code", "name"], order=80)
registry.worklist(worklist.price_items)
registry.worklist(worklist.rate_items)
registry.worklist(worklist.fetch_items)
about_record(doubts.in_form)
register(IndexImporter())
registry.after_migrate(seed_rates)
registry.examples.at(20)(load_examples)


@registry.action(Tariff, 10)
def _round(tariff: Tariff) -> Iterator[Link]:
    yield Link("Preisrunde", reverse("tariffs:round", args=[tariff.pk]))


@registry.panel(Network)
def _tariffs_of(request: HttpRequest, network: Network) -> Panel:
    return table_panel(
        "Tarife",
        TariffTable(
            Tariff.objects.filter(network=network), exclude=["network", "network__supplier"]
        ),
        empty="Ein Vertrag in diesem Netz braucht einen Tarif.",
        links=[Link("Tarif anlegen", f"{reverse('tariffs:tariff-new')}?network={network.pk}")],
    )
