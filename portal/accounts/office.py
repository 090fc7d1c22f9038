"""The staff's pages about portal logins."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from core.access import visible
from core.errors import Refused
from core.forms import Form
from core.jobs import enqueue
from core.pages import ActionPage, Column, FormPage, Link, ListPage, Table
from core.rights import Right
from customers.models import Customer
from networks.models import Network, Supplier
from portal.accounts import invitations, mail, tasks, traces
from portal.accounts.invitations import Way
from portal.accounts.models import Access, Invitation


class _AccessTable(Table):
    customer = Column(linkify=True)
    supplier = Column()
    user__username = Column(verbose_name="Benutzername")
    granted_at = Column()
    user__last_login = Column(verbose_name="Zuletzt angemeldet")


class AccessList(ListPage):
    model = Access
    title = "Portalzugänge"
    table_class = _AccessTable
    search_fields = ("customer__name", "customer__number", "user__username", "user__email")
    empty_text = "Noch nutzt niemand das Portal. Laden Sie Ihre Kunden ein."

    def get_intro(self) -> str:
        return (
            f"Das Portal steht unter {mail.link('portal:home', supplier=None)}. Einzelne Kunden "
            "laden Sie auf deren Seite ein; dort entziehen Sie auch einen Zugang."
        )

    def get_queryset(self) -> QuerySet[Access]:
        return Access.objects.select_related("customer", "supplier", "user")

    def actions(self) -> Iterable[Link]:
        yield Link("Viele Kunden einladen", reverse("portal:invite-all"), primary=True)


class _InviteForm(Form):
    way = forms.ChoiceField(
        label="Einladen",
        widget=forms.RadioSelect,
        choices=[
            (Way.EMAIL.value, f"Per E-Mail, {invitations.EMAIL_LIFE.days} Tage gültig"),
            (Way.LETTER.value, f"Per Brief mit Code, {invitations.LETTER_LIFE.days} Tage gültig"),
        ],
    )
    email = forms.EmailField(
        label="E-Mail-Adresse",
        required=False,
        max_length=254,
        help_text="Auch die einer Hausverwaltung, wenn sie bevollmächtigt ist.",
    )
    supplier = forms.ModelChoiceField(Supplier.objects.all(), label="Versorger", empty_label=None)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("way") == Way.EMAIL and data.get("email") == "":
            self.add_error("email", "Für eine Einladung per E-Mail fehlt die Adresse.")
        return data


class Invite(FormPage):
    right = Right.CUSTOMERS
    model = Customer
    form_class = _InviteForm
    title = "Ins Kundenportal einladen"
    intro = (
        "Wer den Code einlöst, sieht alle Verträge und Rechnungen dieses Kunden bei diesem "
        "Versorger und kann Bankverbindung und Anschrift ändern."
    )
    submit_label = "Einladen"

    def get_initial(self) -> dict[str, Any]:
        return {"way": Way.EMAIL if self.object.email else Way.LETTER, "email": self.object.email}

    def get_form(self) -> Any:
        form = super().get_form()
        form.fields["supplier"].queryset = visible(self.object.suppliers.all(), self.user)
        return form

    def perform(self, form: _InviteForm) -> Any:
        data = form.cleaned_data
        email = data["email"] if data["way"] == Way.EMAIL else ""
        invitation = invitations.invite(
            self.object, data["supplier"], email=email, now=timezone.now(), actor=self.user
        )
        messages.success(self.request, f"Die {invitation} liegt im Postausgang.")
        return self.object


class _InviteAllForm(Form):
    supplier = forms.ModelChoiceField(Supplier.objects.all(), label="Versorger", empty_label=None)
    network = forms.ModelChoiceField(
        Network.objects.all(), label="Netz", required=False, empty_label="alle Netze"
    )
    way = forms.ChoiceField(
        label="Einladen", widget=forms.RadioSelect, choices=Way.choices, initial=Way.BEST
    )


class InviteAll(FormPage):
    right = Right.CUSTOMERS
    form_class = _InviteAllForm
    title = "Viele Kunden ins Portal einladen"
    intro = (
        "Eingeladen wird, wer einen laufenden Vertrag hat und weder einen Zugang noch eine offene "
        "Einladung. Die Briefe kommen in den Druckstapel."
    )
    submit_label = "Einladen"

    def crumbs(self) -> Iterable[Link]:
        yield Link("Portalzugänge", reverse("portal:accesses"))

    def perform(self, form: _InviteAllForm) -> Any:
        supplier, network = form.cleaned_data["supplier"], form.cleaned_data["network"]
        if network and network.supplier_id != supplier.pk:
            raise Refused(f"Das Netz {network} gehört nicht zu {supplier}.", field="network")
        chosen = {"way": form.cleaned_data["way"], "network_id": network and network.pk}
        if not invitations.uninvited(supplier, now=timezone.now(), **chosen).exists():
            raise Refused("In dieser Auswahl ist niemand mehr einzuladen.")
        return enqueue(tasks.invite_all, actor=self.user, supplier_id=supplier.pk, **chosen)


class _Revoke(ActionPage):
    right = Right.CUSTOMERS
    dangerous = True

    def crumbs(self) -> Iterable[Link]:
        yield Link(str(self.object.customer), self.object.customer.get_absolute_url())

    def get_title(self) -> str:
        return f"{self.object} {self.submit_label.lower()}"


class RevokeInvitation(_Revoke):
    model = Invitation
    intro = "Der Code lässt sich danach nicht mehr einlösen."
    submit_label = "Zurückziehen"
    success_message = "Die Einladung ist zurückgezogen."

    def perform(self, form: Any) -> Any:
        invitations.revoke_invitation(self.object, now=timezone.now(), actor=self.user)
        return self.object.customer


class _KeepForm(Form):
    keep = forms.MultipleChoiceField(
        label="Das hat dieser Benutzer eingetragen. Was soll bleiben?",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Was Sie nicht ankreuzen, wird auf den vorigen Stand zurückgesetzt. Hat der "
        "Kunde selbst den Zugang genutzt, kreuzen Sie alles an.",
    )

    def __init__(self, *args: Any, access: Access, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        field: Any = self.fields["keep"]
        field.choices = [(trace.key, str(trace)) for trace in traces.traces_of(access)]
        if not field.choices:
            del self.fields["keep"]


class RevokeAccess(_Revoke):
    model = Access
    form_class = _KeepForm
    intro = "Der Benutzer sieht diesen Kunden ab sofort nicht mehr. Seine anderen Kunden bleiben."
    submit_label = "Entziehen"
    success_message = "Der Zugang ist entzogen."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"access": self.object}

    def perform(self, form: Any) -> Any:
        keep, customer = form.cleaned_data.get("keep", ()), self.object.customer
        invitations.revoke_access(self.object, actor=self.user, keep=keep)
        if customer.email and customer.email.lower() == self.object.user.email.lower():
            text = f"Beim Kunden steht weiter die E-Mail-Adresse dieses Zugangs: {customer.email}."
            messages.warning(self.request, f"{text} Bitte prüfen Sie, ob sie noch gilt.")
        return customer
