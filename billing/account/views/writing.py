from collections.abc import Iterable
from datetime import date
from functools import cached_property
from typing import Any

from django.http import HttpResponse

from billing.account import deposits, forms, letters, operations, providers, transfers
from billing.account.models import Entry, OpenItem
from billing.account.payments import Incoming, Outgoing
from billing.account.statement import statement_pdf
from billing.account.views.bases import AccountForm, account_crumb, open_claims
from contracts.queries import terms_of
from core import german
from core.documents import file_response
from core.fields import total
from core.pages import Link
from core.posts.doubts import Doubt
from core.rights import Right

_LARGE_PAYMENT = 2000


class BookPayment(AccountForm):
    title = "Zahlung buchen"
    intro = (
        "Für Barzahlungen und Überweisungen, die nicht über einen Kontoauszug eingelesen werden."
    )
    form_class = forms.PaymentForm
    submit_label = "Buchen"
    success_message = "Die Zahlung ist gebucht."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"initial": {"day": self.today}, "claims": open_claims(self.contract.pk)}

    def doubts(self, form: forms.PaymentForm) -> Iterable[Doubt]:
        paid = form.cleaned_data["amount"]
        if paid > _LARGE_PAYMENT:
            owed = total(open_claims(self.contract.pk), "open_item__amount")
            if paid > 3 * owed:
                text = f"{german.euro(paid)} ist viel mehr als die offenen {german.euro(owed)}."
                yield Doubt("amount", text)

    def apply(self, **values: Any) -> None:
        named = tuple(claim.pk for claim in values.pop("claims"))
        payment = Incoming(self.contract.pk, item_ids=named, **values)
        operations.record_payment(self.contract, payment, today=self.today, actor=self.user)


class BookRefund(AccountForm):
    title = "Erstattung buchen"
    intro = "Für Geld, das Sie bar ausgezahlt oder außerhalb dieses Programms überwiesen haben."
    form_class = forms.MoneyForm
    submit_label = "Buchen"
    success_message = "Die Erstattung ist gebucht."

    def get_initial(self) -> dict[str, Any]:
        credit = total(OpenItem.objects.credits().filter(contract=self.contract), "amount")
        return {"day": self.today, "amount": abs(credit)}

    def apply(self, **values: Any) -> None:
        refund = Outgoing(self.contract.pk, **values)
        operations.record_refund(self.contract, refund, today=self.today, actor=self.user)


class UseCredit(AccountForm):
    title = "Guthaben verwenden"
    form_class = forms.CreditForm
    success_message = "Gespeichert."

    def apply(self, **values: Any) -> None:
        operations.mark_for_refund(self.contract, actor=self.user, **values)


class TransferCredit(AccountForm):
    title = "Guthaben umbuchen"
    intro = (
        "Auf einen anderen Vertrag dieses Versorgers. Gehört er einem anderen Kunden, braucht es "
        "das Einverständnis dessen, der gezahlt hat."
    )
    form_class = forms.TransferForm
    submit_label = "Umbuchen"
    success_message = "Das Guthaben ist umgebucht."

    def get_initial(self) -> dict[str, Any]:
        credit = total(OpenItem.objects.credits().filter(contract=self.contract), "amount")
        return {"amount": abs(credit)}

    def apply(self, **values: Any) -> None:
        transfers.transfer_credit(self.contract, today=self.today, actor=self.user, **values)


class _DueInTwoWeeks(AccountForm):
    def get_initial(self) -> dict[str, Any]:
        return {"due": terms_of(self.contract, self.today).earliest_due(self.today)}


class ChargeFee(_DueInTwoWeeks):
    title = "Gebühr buchen"
    intro = "Für Schadensersatz ohne Umsatzsteuer. Leistungen gehören auf eine Rechnung."
    form_class = forms.FeeForm
    submit_label = "Buchen"
    success_message = "Die Gebühr ist gebucht."

    def apply(self, **values: Any) -> None:
        operations.charge_fee(self.contract, today=self.today, actor=self.user, **values)


class DemandPrepayment(_DueInTwoWeeks):
    title = "Vorauszahlung verlangen"
    intro = (
        "Zulässig, wenn zu befürchten ist, dass der Kunde nicht rechtzeitig zahlt (§ 28 "
        "AVBFernwärmeV). Die nächste Abrechnung zieht den Betrag ab. Zahlt der Kunde Abschläge, "
        "stellen Sie stattdessen den Abschlagsplan auf Vorauszahlung um."
    )
    form_class = forms.DemandForm
    submit_label = "Buchen und Schreiben senden"
    success_message = "Die Vorauszahlung ist gebucht, das Schreiben liegt im Postausgang."

    def apply(self, **values: Any) -> None:
        letters.demand_prepayment(self.contract, today=self.today, actor=self.user, **values)


class DemandDeposit(_DueInTwoWeeks):
    title = "Sicherheit verlangen"
    intro = (
        "Zulässig, wenn der Kunde keine Vorauszahlung leisten kann (§ 29 AVBFernwärmeV). "
        "Der gezahlte Betrag wird mit dem Basiszinssatz verzinst."
    )
    form_class = forms.DemandForm
    submit_label = "Buchen und Schreiben senden"
    success_message = "Die Sicherheit ist angefordert, das Schreiben liegt im Postausgang."

    def apply(self, **values: Any) -> None:
        letters.demand_deposit(self.contract, today=self.today, actor=self.user, **values)


class ReleaseDeposit(AccountForm):
    title = "Sicherheit freigeben"
    intro = (
        "Der Betrag wird mit den Zinsen bis heute gutgeschrieben. Er tilgt überfällige "
        "Forderungen; der Rest wird zur Erstattung vorgemerkt. Verwerten dürfen Sie die "
        "Sicherheit erst nach einer erneuten Zahlungsaufforderung (§ 29 Abs. 3 AVBFernwärmeV)."
    )
    form_class = forms.AmountForm
    submit_label = "Freigeben"

    def get_initial(self) -> dict[str, Any]:
        return {"amount": deposits.deposit_of(self.contract).held}

    def apply(self, **values: Any) -> None:
        earned = deposits.release(self.contract, today=self.today, actor=self.user, **values)
        self.success_message = f"Freigegeben, mit {german.euro(earned)} Zinsen."


class Statement(AccountForm):
    right = Right.VIEW
    title = "Kontoauszug"
    form_class = forms.PeriodForm
    submit_label = "PDF erstellen"
    atomic = False

    def get_initial(self) -> dict[str, Any]:
        return {"first": date(self.today.year - 1, 1, 1), "last": self.today}

    def perform(self, form: forms.PeriodForm) -> HttpResponse:
        content = statement_pdf(self.contract, form.period, today=self.today)
        file = file_response(content, f"Kontoauszug {self.contract.number}.pdf")
        return HttpResponse(content, headers=dict(file.headers))


class _EntryForm(AccountForm):
    model = Entry

    def crumbs(self) -> Iterable[Link]:
        yield account_crumb(self.contract)
        yield Link(str(self.object), self.object.get_absolute_url())


class Reverse(_EntryForm):
    title = "Buchung stornieren"
    intro = "Eine Gegenbuchung hebt sie auf. Was sie ausgeglichen hatte, ist danach wieder offen."
    form_class = forms.ReasonForm
    submit_label = "Stornieren"
    success_message = "Die Buchung ist storniert."
    dangerous = True

    @cached_property
    def remedies(self) -> providers.Remedies | None:
        if self.object.reverses_id or hasattr(self.object, "reversal"):
            return None
        return next(filter(None, (find(self.object) for find in providers.remedies)), None)

    def get_template_names(self) -> list[str]:
        return ["billing/account/remedies.html" if self.remedies else self.template_name]

    def get_intro(self) -> str:
        if self.remedies:
            return self.remedies.why
        other = transfers.other_side(self.object)
        return f"{self.intro} Das gilt auch beim {other.contract}." if other else self.intro

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(remedies=self.remedies, **kwargs)

    def apply(self, **values: Any) -> None:
        operations.reverse(self.object, day=self.today, actor=self.user, **values)


class WriteOff(_EntryForm):
    title = "Forderung ausbuchen"
    intro = "Für uneinbringliche Forderungen. Die Umsatzsteuer darin wird berichtigt."
    form_class = forms.WriteOffForm
    submit_label = "Ausbuchen"
    success_message = "Die Forderung ist ausgebucht."
    dangerous = True

    def get_initial(self) -> dict[str, Any]:
        return {"amount": total(OpenItem.objects.filter(entry=self.object), "amount")}

    def apply(self, **values: Any) -> None:
        operations.write_off(self.object, day=self.today, actor=self.user, **values)


class Reassign(_EntryForm):
    title = "Zahlung neu zuordnen"
    intro = (
        "Was die Zahlung bisher getilgt hat, wird wieder offen, soweit sie nicht für alles reicht."
    )
    form_class = forms.ReassignForm
    submit_label = "Zuordnen"
    success_message = "Die Zahlung ist neu zugeordnet."

    def get_form_kwargs(self) -> dict[str, Any]:
        return {"claims": open_claims(self.contract.pk)}

    def apply(self, **values: Any) -> None:
        operations.reassign(self.object, list(values["claims"]), today=self.today, actor=self.user)
