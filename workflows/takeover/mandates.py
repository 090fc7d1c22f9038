"""The direct debit mandate that a contract's row names."""

from core.errors import Refused
from core.imports.importer import Run
from core.tables.questions import Unanswered
from customers.mandates.identifiers import checked_iban
from customers.mandates.models import Mandate
from customers.mandates.operations import NewMandate, check_all, grant_all
from customers.mandates.queries import Payer, mandates_for
from workflows.takeover.items import Item, check_same, passing

_NEEDED = ("iban", "mandate", "mandate_signed_on")
_NEW_MANDATE = "Der Import überschreibt nichts an einem Mandat; erfassen Sie beim Kunden ein neues."
_COLUMN_OF = {
    "reference": "mandate",
    "signed_on": "mandate_signed_on",
    "last_used_on": "mandate_signed_on",
}


def take_mandates(run: Run, items: list[Item]) -> None:
    for item in items:
        if item["iban"] and not any(map(str.isdigit, item["iban"])):
            item.remarks.append(f"„{item['iban']}“ ist keine IBAN; der Vertrag bleibt ohne Mandat.")
    items = [item for item in items if any(map(str.isdigit, item["iban"] or "0"))]
    items = [item for item in items if any(item[key] for key in _NEEDED)]
    if not items:
        return
    stored = mandates_for(
        Payer(item.contract.number, item.customer.pk, item.tariff.network.supplier_id)
        for item in items
        if not item.is_new
    )
    wanted: list[tuple[Item, NewMandate]] = []

    def take(item: Item) -> None:
        if not item["mandate"] and not item["mandate_signed_on"]:
            item.remarks.append(
                "Die IBAN wurde nicht übernommen: Ohne Mandat ist keine Lastschrift erlaubt."
            )
            return
        if missing := [key for key in _NEEDED if not item[key]]:
            raise (Unanswered if missing[0] == "mandate_signed_on" else Refused)(
                "Zu einem Mandat gehören IBAN, Mandatsreferenz und Mandatsdatum.", field=missing[0]
            )
        if mandate := stored.get(item.contract.number):
            given = {"iban": checked_iban(item["iban"]), "mandate": item["mandate"].upper()}
            known = {"iban": mandate.iban, "mandate": mandate.reference.upper()}
            check_same(f"Das Mandat zu Vertrag {item.contract.number}", given, known, _NEW_MANDATE)
        else:
            wanted.append((item, _new_mandate(run, item)))

    passing(items, take)
    mandates = [mandate for _, mandate in wanted]
    refusals = check_all(mandates, today=run.today)
    for index, (item, _) in enumerate(wanted):
        item.is_completed = True
        if refusal := refusals.get(index):
            column = _COLUMN_OF.get(refusal.field or "", refusal.field)
            item.refusal = Refused(refusal.message, field=column)
    if not refusals:
        grant_all(mandates, today=run.today, actor=run.actor)
        run.journal.claim(Mandate.objects.filter(customer__in={m.customer_id for m in mandates}))


def _new_mandate(run: Run, item: Item) -> NewMandate:
    return NewMandate(
        customer_id=item.customer.pk,
        supplier_id=item.tariff.network.supplier_id,
        holder=item["holder"] or item.customer.name,
        iban=item["iban"],
        signed_on=item["mandate_signed_on"],
        reference=item["mandate"],
        bic=item["bic"] or "",
        contract_numbers=(item.contract.number,),
        # The other system has been collecting, so the mandate has not lapsed after 36 months.
        last_used_on=run.today,
    )
