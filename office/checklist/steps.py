"""What a new installation needs, in the order in which each thing can be set up."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from django.urls import reverse

from billing.instalments.models import Plan
from billing.invoices.models import Invoice
from contracts.models import Contract, Template, TemplateVersion
from core.models import User
from core.outbox import server
from core.rights import Role
from meters.models import Installation
from networks.models import Network, NetworkYear, Supplier
from office.checklist.models import SkippedStep
from tariffs.models import Price, TariffVersion


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    hint: str
    url: str
    """Empty while the step waits for an earlier one."""
    done: bool
    skipped: bool = False
    feature: str = ""
    """The step is left out while this feature is hidden."""

    @property
    def is_open(self) -> bool:
        return not (self.done or self.skipped)


def checklist() -> list[Step]:
    skipped = set(SkippedStep.objects.values_list("key", flat=True))
    return [replace(step, skipped=step.key in skipped) for step in _steps()]


def _steps() -> Iterator[Step]:
    supplier = Supplier.objects.order_by("pk").first()
    network = Network.objects.order_by("pk").first()
    yield from _company(supplier, network)
    yield from _offer(supplier, network)
    yield from _customers(network)
    yield from _office()
    yield _first_invoice()


def _company(supplier: Supplier | None, network: Network | None) -> Iterator[Step]:
    yield Step(
        "supplier",
        "Versorger anlegen",
        "Name, Anschrift und Steuernummer stehen auf jedem Brief.",
        supplier.get_absolute_url() if supplier else reverse("workflows:quick-start"),
        done=supplier is not None,
    )
    yield Step(
        "bank",
        "Bankverbindung eintragen",
        "Die IBAN steht auf Rechnungen. Für Lastschriften brauchen Sie auch die Gläubiger-ID.",
        _and_back("networks:supplier-bank", supplier.pk) if supplier else "",
        done=Supplier.objects.exclude(iban="").exists(),
    )
    new_network = reverse("workflows:quick-start") if supplier else ""
    yield Step(
        "network",
        "Netz anlegen",
        "Tarife und Abnahmestellen gehören zu einem Netz.",
        network.get_absolute_url() if network else new_network,
        done=network is not None,
    )


def _offer(supplier: Supplier | None, network: Network | None) -> Iterator[Step]:
    versions = TariffVersion.objects.select_related("tariff").order_by("pk")
    typed = next((version for version in versions.iterator() if version.terms.components), None)
    version = typed or versions.first()
    new_tariff = reverse("tariffs:tariff-new") if network else ""
    yield Step(
        "tariff",
        "Tarif eingeben",
        "Grundpreis, Arbeitspreis und Preisänderungsklausel, wie sie im Preisblatt stehen.",
        version.get_absolute_url() if version else new_tariff,
        done=typed is not None,
    )
    yield Step(
        "prices",
        "Preise freigeben",
        "Abgerechnet wird nur mit freigegebenen Preisen.",
        typed.tariff.get_absolute_url() if typed else "",
        done=typed is not None and _is_priced(typed),
    )
    template = Template.objects.order_by("pk").first()
    new_template = reverse("contracts:template-new") if supplier else ""
    yield Step(
        "template",
        "Vertragsvorlage anpassen und freigeben",
        "Sie bestimmt Laufzeit, Fristen und Abschlagstermine, auch für importierte Verträge.",
        template.get_absolute_url() if template else new_template,
        done=TemplateVersion.objects.exclude(published_on=None).exists(),
        feature="templates",
    )


def _is_priced(version: TariffVersion) -> bool:
    released = Price.objects.filter(version__tariff=version.tariff, state=Price.State.RELEASED)
    needed = {one.code for one in version.terms.components if not one.is_quoted}
    return needed <= set(released.values_list("component", flat=True))


def _customers(network: Network | None) -> Iterator[Step]:
    has_contracts = Contract.objects.exists()
    yield Step(
        "contracts",
        "Kunden und Verträge übernehmen",
        "Aus Ihrer Tabelle oder Haus für Haus, gleich mit Zählern und Abschlägen.",
        reverse("workflows:quick-choice") if TariffVersion.objects.exists() else "",
        done=has_contracts,
    )
    yield Step(
        "meters",
        "Zähler erfassen",
        "Mit Einbautag und Anfangsstand, aus einer Liste oder an der Abnahmestelle.",
        _upload("zaehler") if has_contracts else "",
        done=Installation.objects.exists(),
    )
    yield Step(
        "instalments",
        "Abschläge festsetzen",
        "Den Betrag schlägt heatcrm aus dem letzten Verbrauch vor.",
        reverse("billing:plans-missing") if has_contracts else "",
        done=Plan.objects.exists(),
    )
    yield Step(
        "figures",
        "Sagen, womit Sie heizen",
        "Energiemix und Emissionen gehören auf jede Rechnung; dafür gibt es Richtwerte.",
        _and_back("networks:plant", network.pk) if network else "",
        done=bool(network and network.fuel) or NetworkYear.objects.exists(),
    )


def _first_invoice() -> Step:
    if Invoice.objects.exists():
        url = reverse("billing:invoices")
    else:
        url = reverse("billing:run-new") if Contract.objects.exists() else ""
    return Step(
        "invoice",
        "Erste Rechnung ausstellen",
        "Sie sehen zuerst Entwürfe. Nichts geht hinaus, bevor Sie es bestätigen.",
        url,
        done=Invoice.objects.issued().exists(),
    )


def _and_back(name: str, *args: int) -> str:
    """For a step that is one form: saving it returns to the list."""
    return reverse(name, args=args, query={"next": reverse("office:start")})


def _upload(key: str) -> str:
    return reverse("core:import-upload", args=[key])


def _office() -> Iterator[Step]:
    yield Step(
        "mail",
        "Mailserver einrichten",
        "Ohne ihn bleiben E-Mails im Postausgang. Briefe können Sie trotzdem drucken.",
        reverse("office:mail-server"),
        done=server.in_use() is not None,
    )
    yield Step(
        "colleagues",
        "Kolleginnen und Kollegen anlegen",
        "Jede Person bekommt einen eigenen Zugang und eine Rolle.",
        _and_back("office:user-new"),
        done=User.objects.exclude(role=Role.CUSTOMER)[1:].exists(),
    )
