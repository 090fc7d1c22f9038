"""Sentences that the PDF and the e-invoice share, so that the two cannot disagree."""

from dataclasses import dataclass
from decimal import Decimal

from billing.content import Deduction, InvoiceContent, Line, NextInstalment
from core import german
from core.money import trimmed
from core.periods import Period
from customers.mandates import identifiers
from tariffs.engine.price_units import in_cents

RETENTION_NOTICE = (
    "Diese Rechnung betrifft eine Leistung an einem Grundstück. Sie sind verpflichtet, die "
    "Rechnung, einen Zahlungsbeleg oder eine andere beweiskräftige Unterlage zwei Jahre lang "
    "aufzubewahren. Die Frist beginnt mit dem Ende des Jahres, in dem die Rechnung ausgestellt "
    "wurde (§ 14b Abs. 1 UStG)."
)

_NBSP = "\N{NO-BREAK SPACE}"
_RHYTHMS = {
    12: "monatlich",
    6: "alle zwei Monate",
    4: "vierteljährlich",
    2: "halbjährlich",
    1: "jährlich",
}


@dataclass(frozen=True, slots=True)
class Settlement:
    """What the customer pays or gets back, by when and how."""

    heading: str
    amount: Decimal
    sentence: str
    details: tuple[tuple[str, str], ...] = ()
    by_transfer: bool = False


def settlement(content: InvoiceContent) -> Settlement:
    amount = abs(content.balance)
    if content.cancels:
        return Settlement("Stornierter Rechnungsbetrag", abs(content.gross), _cancelled(content))
    if not amount:
        return Settlement("Ausgeglichen", amount, "Aus dieser Rechnung ist nichts zu zahlen.")
    if content.balance < 0:
        return Settlement("Ihr Guthaben", amount, _credit(content))
    payment, seller = content.payment, content.seller
    heading = "Ihre Nachzahlung" if content.deductions else "Zu zahlen"
    due = german.day(payment.due_date) if payment.due_date else ""
    if payment.method == "debit":
        return Settlement(
            heading,
            amount,
            f"Wir buchen den Betrag {f'am {due} ' if due else ''}per SEPA-Lastschrift ab. "
            "Sie müssen nichts tun.",
            _filled(
                ("Ihr Konto", masked_iban(payment.iban)),
                ("Mandatsreferenz", payment.mandate_reference),
                ("Gläubiger-ID", seller.creditor_id),
            ),
        )
    return Settlement(
        heading,
        amount,
        f"Bitte überweisen Sie den Betrag{f' bis zum {due}' if due else ''}.",
        _filled(
            ("Empfänger", seller.address.name),
            ("IBAN", grouped_iban(seller.iban)),
            ("Verwendungszweck", payment_reference(content)),
        ),
        by_transfer=True,
    )


def _credit(content: InvoiceContent) -> str:
    payment = content.payment
    if payment.method == "offset":
        return "Wir verrechnen das Guthaben mit Ihren nächsten Zahlungen. Sie müssen nichts tun."
    if not payment.iban:
        return "Bitte nennen Sie uns Ihre Bankverbindung, damit wir das Guthaben auszahlen können."
    when = f"bis zum {german.day(payment.due_date)} " if payment.due_date else ""
    return f"Wir überweisen das Guthaben {when}auf Ihr Konto {masked_iban(payment.iban)}."


def _cancelled(content: InvoiceContent) -> str:
    if content.balance < 0:
        effect = (
            f"Unsere Forderung von {german.euro(-content.balance)} entfällt. Was Sie darauf schon "
            "gezahlt haben, bleibt Ihnen auf Ihrem Kundenkonto gutgeschrieben."
        )
    elif content.balance > 0:
        effect = f"Das dort genannte Guthaben von {german.euro(content.balance)} entfällt."
    else:
        effect = "Am Stand Ihres Kundenkontos ändert das nichts."
    return f"{effect} Bitte zahlen Sie auf diese Stornorechnung nichts."


def _filled(*rows: tuple[str, str]) -> tuple[tuple[str, str], ...]:
    return tuple(row for row in rows if row[1])


def title(content: InvoiceContent) -> str:
    if content.cancels:
        return f"{content.title} zur Rechnung {content.cancels.number}"
    if content.kind != "periodic" or not content.period:
        return content.title
    first, last = content.period.first.year, content.period.last.year
    return f"{content.title} {first}" if first == last else f"{content.title} {first}/{last}"


def mail_text(content: InvoiceContent) -> str:
    outcome = settlement(content)
    return (
        f"im Anhang erhalten Sie Ihre {title(content)} für {content.supply.address}.\n\n"
        f"{outcome.heading}: {german.euro(outcome.amount)}\n{outcome.sentence}"
    )


def payment_reference(content: InvoiceContent) -> str:
    return f"{content.number or 'Entwurf'} {content.supply.contract_number}"


def grouped_iban(iban: str) -> str:
    compact = "".join(iban.split())
    return _NBSP.join(compact[start : start + 4] for start in range(0, len(compact), 4))


def masked_iban(iban: str) -> str:
    return grouped_iban(identifiers.masked_iban("".join(iban.split()), hidden="•"))


def percent(rate: Decimal) -> str:
    return f"{german.number(trimmed(rate))}{_NBSP}%"


def measure(value: Decimal | int, unit: str, places: int | None = None) -> str:
    return f"{german.number(value, places)}{_NBSP}{unit}".rstrip(_NBSP)


def days(period: Period) -> str:
    first, last = period.first, period.last
    start = f"{first:%d.%m.}" if first.year == last.year else german.day(first)
    return f"{start} – {german.day(last)}"


def calculation(line: Line) -> str:
    """15 kW × 52,40 €/kW/Jahr × 91/366 Jahr"""
    factors = [measure(trimmed(line.quantity), line.unit), measure(line.price, line.price_unit)]
    factors[-1] += in_cents(line.price, line.price_unit)
    if line.share:
        share = f"({line.share})" if "+" in line.share else line.share
        months = f"12{_NBSP}Monate × " if line.price_unit.endswith("Monat") else ""
        factors.append(f"{months}{share}" if months else f"{share}{_NBSP}Jahr")
    return " × ".join(factors)


def deduction(part: Deduction) -> str:
    return (
        f"Erhaltene Abschläge zu {percent(part.rate)}: {german.euro(part.gross)}, davon "
        f"{german.euro(part.net)} netto und {german.euro(part.vat)} Umsatzsteuer."
    )


def rhythm(per_year: int) -> str:
    return _RHYTHMS.get(per_year, f"{per_year}-mal im Jahr")


def next_instalment(instalment: NextInstalment) -> str:
    return (
        f"Fällig {rhythm(instalment.per_year)}, erstmals am {german.day(instalment.first_due)}. "
        f"Enthalten sind {german.euro(instalment.gross - instalment.vat)} netto und "
        f"{german.euro(instalment.vat)} Umsatzsteuer ({percent(instalment.vat_rate)})."
    )
