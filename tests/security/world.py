"""The demo, one record of each kind that it lacks, and everybody who might come knocking."""

from datetime import timedelta
from decimal import Decimal

from django.contrib.auth.tokens import default_token_generator
from django.contrib.contenttypes.models import ContentType
from django.test import Client, RequestFactory
from django.urls import resolve, reverse
from django.utils import timezone
from django.utils.http import urlsafe_base64_encode

from billing.account.operations import mark_for_refund
from billing.account.payments import Incoming, book_payments
from billing.models import Invoice, PriceTrial, Skip
from commissioning.engine.sheets import SHEETS
from commissioning.engine.steps import Step
from commissioning.models import Case
from commissioning.operations import links
from contracts.models import AgreedPrice, Contract, ContractAnnex, Key
from contracts.operations.reminders import issue_token
from contracts.operations.succession import Succession
from core import documents
from core.models import Document, Note, PrintBatch
from core.rights import Role
from core.workdays import TARGET, working_day_from
from customers.models import Customer, Estate
from meters.models import AssessedUse
from networks.models import BankAccount, Building, Supplier
from office.api.tokens import create_token
from office.demo.operations import create_demo
from payments.bookkeeping.models import DatevExport, UnbilledReport
from payments.dunning.models import Suspension
from payments.refunds import operations as refunds
from portal.accounts.invitations import invite
from portal.pages import PortalPage
from portal.public.declarations import Declaration, declare, receipt_url
from portal.public.models import Publication
from tests.commissioning.factories import make_case
from tests.contracts.factories import make_contract
from tests.core.factories import make_user
from tests.customers.factories import make_customer
from tests.networks.factories import make_supply_point
from tests.portal.factories import make_login, make_request
from workflows.customer_change.operations import change_customer
from workflows.letters import operations as letters
from workflows.letters.audiences import of_record
from workflows.letters.models import Letter
from workflows.privacy.models import Erasure
from workflows.requests.models import CustomerRequest


class World:
    def __init__(self):
        self.today = timezone.localdate()
        demo = create_demo(today=self.today, size=12, announce=lambda text: None)
        case = make_case()
        self.defect = case.defects.create(text="Undicht", found_on=self.today)
        self.suppliers = list(Supplier.objects.all())
        billed = Invoice.objects.issued().values("contract")
        self.contract = Contract.objects.filter(pk__in=demo.contract_ids).filter(pk__in=billed)[0]
        self.tariff = self.contract.conditions.first().tariff
        self.records = {Customer: self.contract.customer, Contract: self.contract, Case: case}
        """Where the first row of a table will not do."""
        self._add_missing_records()
        self._add_sale()
        self._add_rival()
        self._add_people()
        self._add_links()

    def _add_missing_records(self):
        contract, today = self.contract, self.today
        supplier, point = contract.supplier, contract.supply_point
        file = documents.store(
            contract, content=b"x", filename="a.txt", title="A", kind="upload", for_customer=True
        )
        self.records[Document] = file
        Note.objects.create(owner=contract, text="Rückruf")
        Building.objects.create(supply_point=point, name="Hinterhaus")
        Key.objects.create(supply_point=point, label="Keller", received_on=today)
        day = today + timedelta(days=30)
        AssessedUse.objects.create(supply_point=point, first_day=day, last_day=day, kwh=1)
        AgreedPrice.objects.create(contract=contract, component="X", valid_from=day, price=1)
        ContractAnnex.objects.create(contract=contract, title="Plan", document=file)
        Suspension.objects.create(contract=contract, ground="danger", ordered_on=today)
        BankAccount.objects.create(supplier=supplier, iban="DE70500105170000000099")
        Skip.objects.create(
            supplier=supplier, contract=contract, month=day.replace(day=1), ordered_on=today
        )
        text = letters.Text("Termin", "wir kommen morgen.")
        letters.save_template(supplier, "Termin", text)
        self.records[Letter] = letters.draft(of_record(contract, today), supplier, text, actor=None)
        PrintBatch.objects.create(supplier=supplier)
        UnbilledReport.objects.create(supplier=supplier, day=today)
        version = self.tariff.versions.first()
        PriceTrial.objects.create(version=version, day=today, year=today.year)
        if not DatevExport.objects.exists():
            empty = {"last_entry": 0, "last_receipt": 0}
            DatevExport.objects.create(supplier=supplier, first_day=today, last_day=today, **empty)
        book_payments([Incoming(contract.pk, Decimal(90_000), today)], actor=None)
        mark_for_refund(contract, to_refund=True, actor=None)
        iban = supplier.iban
        refunds.set_account(contract, holder="Erika Beispiel", iban=iban, bic="", actor=None)
        first_day = working_day_from(today + timedelta(days=7), TARGET)
        refunds.create_batch(supplier, day=first_day, today=today, actor=None)
        for kind in CustomerRequest.Kind:
            make_request(contract, kind=kind)
        Publication.objects.filter(supplier=supplier).update(terms_document=file)
        invite(contract.customer, supplier, email="e@example.org", now=timezone.now(), actor=None)
        gone = make_customer(suppliers=[supplier])
        erasure = Erasure.objects.create(customer=gone, number=gone.number, erased_on=today)
        erasure.suppliers.add(supplier)
        for kind in Estate.Kind:
            customer = make_customer(suppliers=[supplier])
            agent = {"name": "E. Muster", "role": "executor"}
            Estate.objects.create(
                customer=customer, kind=kind, day=today, recorded_on=today, **agent
            )

    def _add_sale(self):
        point = make_supply_point(network=self.tariff.network)
        sold = make_contract(supply_point=point, tariff=self.tariff)
        buyer, last_day = make_customer(suppliers=[sold.supplier]), self.today + timedelta(days=20)
        sale = Succession(buyer, last_day=last_day, told_on=self.today)
        change_customer(sold, sale, readings={}, today=self.today, actor=None)

    def _add_rival(self):
        """Another supplier, which shares one customer with the demo's."""
        others = Contract.objects.exclude(customer=self.contract.customer)
        self.shared = others.filter(invoices__isnull=False).order_by("-pk")[0].customer
        self.rival_contract = make_contract(customer=self.shared, number="RIVALE-1")
        self.rival = self.rival_contract.supplier
        self.shared.suppliers.add(self.rival)
        ours = self.shared.contracts.exclude(pk=self.rival_contract.pk).first()
        Note.objects.create(owner=self.shared, text=f"Fragt nach {ours}")

    def _add_people(self):
        own, rival = {"suppliers": self.suppliers}, {"suppliers": [self.rival]}
        self.users = {
            "reader": make_user(role=Role.READ_ONLY, **own),
            "technician": make_user(role=Role.TECHNICIAN, **own),
            "accounting": make_user(role=Role.ACCOUNTING, **own),
            "clerk": make_user(role=Role.CLERK, **own),
            "admin": make_user(role=Role.ADMIN, **own),
            "clerk of all": make_user(role=Role.CLERK),
            "admin of all": make_user(role=Role.ADMIN, is_superuser=True, is_staff=True),
            "foreign clerk": make_user(role=Role.CLERK, **rival),
            "foreign admin": make_user(role=Role.ADMIN, **rival),
            "customer": make_login(self.contract.customer),
            "other customer": make_login(self.shared),
        }

    def _add_links(self):
        supplier, clerk = self.contract.supplier, self.users["clerk"]
        notice = Declaration(
            kind="notice", sender_name="E", sender_email="e@example.org", stated_contract="1"
        )
        receipt = resolve(receipt_url(declare(supplier, notice, now=timezone.now())))
        self.installers_token = links.issue_link(
            self.defect.case,
            role="installer",
            name="Rohr & Sohn",
            email="",
            valid_until=self.today,
            today=self.today,
            actor=None,
        )
        self.forgetful = make_login(self.shared)
        self.tokens = {
            "portal:reset-confirm": default_token_generator.make_token(self.forgetful),
            "portal:email-confirm": "checked-when-confirmed",
            "contracts:calendar": issue_token(clerk),
            "portal:public-receipt": receipt.kwargs["token"],
            "portal:public-receipt-pdf": receipt.kwargs["token"],
        }
        create_token(name="A", scopes=[], suppliers=[supplier], actor=clerk, today=self.today)

    def client(self, who):
        client = Client(raise_request_exception=False)
        if who in self.users:
            client.force_login(self.users[who])
        elif who == "installer":
            assert (
                client.get(
                    reverse("commissioning:public-case", args=[self.installers_token])
                ).status_code
                == 200
            )
        return client

    def record(self, route):
        """The demo's record that the route's `pk` is to name."""
        if "pk" not in route.parameters:
            return None
        if route.name.startswith("office:api") and route.view_class is None:
            return self.contract  # any key will do, as the token is asked for first
        if route.name in _MODELS:
            rows = _MODELS[route.name].objects.all()
        else:
            view = route.view_class()
            view.setup(RequestFactory().get("/"))
            view.request.user = self.users[
                "customer" if isinstance(view, PortalPage) else "admin of all"
            ]
            if kinds := getattr(view, "kinds", None):
                return self.contract.requests.filter(kind__in=kinds).first()
            rows = view.get_queryset()
        if rows.model in self.records:
            return self.records[rows.model]
        record = rows.order_by("pk").first()
        assert record, f"{route.name} needs a {rows.model.__name__} in tests/security/world.py"
        return record

    def url(self, route, record, token=None):
        name, supplier = route.name, self.contract.supplier
        design = SHEETS[Step.DESIGN].slug
        slugs = {"portal": self.tariff.code, "contracts": "zutritt", "commissioning": design}
        values = {
            "pk": lambda: record.pk,
            "owner_type": lambda: ContentType.objects.get_for_model(record).pk,
            "slug": lambda: slugs[name.partition(":")[0]],
            "defect": lambda: self.defect.pk,
            "uidb64": lambda: urlsafe_base64_encode(b"%d" % self.forgetful.pk),
            "token": lambda: token or self.tokens.get(name, self.installers_token),
            "code": lambda: record.prices.first().component if record else supplier.code,
            "key": lambda: _clause_key(record) if record else "zaehlerstaende",
            "rest": lambda: "unbekannt",
        }
        return reverse(name, kwargs={key: values[key]() for key in route.parameters})


def _clause_key(record):
    return getattr(record, "template_version", record).clauses.first().key


_MODELS = {
    "core:document": Document,
    "core:document-new": Contract,
    "core:note-new": Contract,
    "billing:invoice-pdf": Invoice,
    "billing:invoice-xml": Invoice,
}
