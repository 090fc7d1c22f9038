from collections.abc import Iterable
from typing import Any

from django.urls import reverse
from stdnum import iban

from core.pages import (
    ActionPage,
    Column,
    DetailPage,
    EditPage,
    Fact,
    Link,
    ListPage,
    Panel,
    Table,
    facts_of,
    facts_panel,
    table_panel,
)
from core.rights import Right
from networks import operations
from networks.forms import BankAccountForm, BankForm, SupplierForm
from networks.models import BankAccount, Supplier
from networks.views.networks import NetworkTable


class _SupplierTable(Table):
    name = Column(linkify=True)
    city = Column()
    invoice_prefix = Column()
    email = Column()


class _BankAccountTable(Table):
    iban = Column(linkify=True)
    bank_name = Column()
    is_former = Column("Status")

    def render_iban(self, value: str) -> str:
        return str(iban.format(value))

    def render_is_former(self, value: bool) -> str:
        return "Früheres Konto" if value else "In Gebrauch"


class SupplierList(ListPage):
    title = "Versorger"
    model = Supplier
    table_class = _SupplierTable
    search_fields = ["name", "code", "city"]
    empty_text = "Legen Sie Ihr Unternehmen als Versorger an. Es steht dann auf jedem Briefkopf."

    def actions(self) -> Iterable[Link]:
        yield Link("Versorger anlegen", reverse("networks:supplier-new"), primary=True)
        yield Link("Beispiele laden", reverse("office:examples"))


class SupplierPage(DetailPage):
    model = Supplier
    list_url_name = "networks:suppliers"

    def actions(self) -> Iterable[Link]:
        yield Link("Bearbeiten", reverse("networks:supplier-edit", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        supplier = self.object
        yield "Anschrift", f"{supplier.street}\n{supplier.postcode} {supplier.city}"
        yield from facts_of(supplier, "federal_state", "phone", "email", "website", "code")
        yield from facts_of(supplier, "tax_number", "vat_id", "register", "management")
        yield from facts_of(supplier, "logo_document")

    def panels(self) -> Iterable[Panel]:
        supplier = self.object
        yield facts_panel(
            "Bank und Rechnungen",
            [
                ("IBAN", iban.format(supplier.iban) or "fehlt"),
                *facts_of(supplier, "bank_name", "bic", "creditor_id", "invoice_prefix"),
                *facts_of(supplier, "hold_percent", "vat_by_last_day"),
            ],
            [
                Link(
                    "Bankverbindung ändern", reverse("networks:supplier-bank", args=[supplier.pk])
                ),
                Link("Weiteres Konto", reverse("networks:bank-account-new", args=[supplier.pk])),
            ],
        )
        if accounts := list(supplier.bank_accounts.all()):
            yield table_panel("Weitere Bankkonten", _BankAccountTable(accounts), empty="")
        new = f"{reverse('networks:network-new')}?supplier={supplier.pk}"
        yield table_panel(
            "Netze",
            NetworkTable(supplier.networks.all(), exclude=["supplier"]),
            empty="Legen Sie als Nächstes ein Netz an. Tarife und Abnahmestellen gehören dazu.",
            links=[Link("Netz anlegen", f"{new}&federal_state={supplier.federal_state}")],
        )


class EditSupplier(EditPage):
    right = Right.SETTINGS
    model = Supplier
    form_class = SupplierForm

    def perform(self, form: SupplierForm) -> Supplier:
        logo = form.cleaned_data["logo"]
        return operations.save_supplier(form.instance, logo=logo, actor=self.user)


class EditBank(EditPage):
    right = Right.SETTINGS
    model = Supplier
    form_class = BankForm
    title = "Bankverbindung"
    intro = (
        "Auf dieses Konto zahlen Ihre Kunden. Die Gläubiger-ID für Lastschriften vergibt die "
        "Deutsche Bundesbank. Ändern Sie die IBAN, bleibt die bisherige als früheres Konto "
        "erhalten."
    )

    def perform(self, form: BankForm) -> Supplier:
        return operations.save_supplier(form.instance, logo=None, actor=self.user)


class NewBankAccount(EditPage):
    right = Right.SETTINGS
    model = Supplier
    form_class = BankAccountForm
    title = "Weiteres Bankkonto"
    intro = (
        "Auch die Auszüge dieses Kontos lassen sich dann einlesen. Rechnungen, Lastschriften und "
        "Erstattungen nennen weiter die Bankverbindung des Versorgers."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"instance": BankAccount(supplier=self.object)}

    def perform(self, form: BankAccountForm) -> Supplier:
        return operations.save_bank_account(form.instance).supplier


class EditBankAccount(EditPage):
    right = Right.SETTINGS
    model = BankAccount
    form_class = BankAccountForm

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.supplier), self.object.supplier.get_absolute_url())

    def actions(self) -> Iterable[Link]:
        yield Link("Entfernen", reverse("networks:bank-account-delete", args=[self.object.pk]))

    def perform(self, form: BankAccountForm) -> Supplier:
        return operations.save_bank_account(form.instance).supplier


class DeleteBankAccount(ActionPage):
    right = Right.SETTINGS
    model = BankAccount
    title = "Bankkonto entfernen"
    intro = (
        "Auszüge dieses Kontos werden dann abgelehnt. Was schon eingelesen ist, bleibt gebucht. "
        "Ein aufgelöstes Konto führen Sie besser als früheres Konto weiter."
    )
    submit_label = "Entfernen"
    dangerous = True

    def perform(self, form: Any) -> Supplier:
        account: BankAccount = self.object
        account.delete()
        return account.supplier
