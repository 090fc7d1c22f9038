"""Sentences that the PDF and the e-invoice share, so that the two cannot disagree."""

from dataclasses import dataclass
from decimal import Decimal

from billing.content import Deduction, DeferralReason, InvoiceContent, Line, NextInstalment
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


_DEFERRED: dict[DeferralReason, str] = {
    "dispute": "{} buchen wir nicht ab und mahnen wir nicht an, bis Ihr Einwand geklärt ist.",
    "payment_plan": "{} zahlen Sie bitte weiter in den vereinbarten Raten.",
    "insolvency": "{} melden wir zur Insolvenztabelle an. Bitte zahlen Sie darauf nichts.",
    "rebill": "{} rechnen wir gesondert ab.",
}


def set_off_rows(content: InvoiceContent) -> list[tuple[str, Decimal]]:
    """The steps from the invoice's balance to what is to pay."""
    account = content.account
    paid = "Ihre Zahlungen auf die ersetzte Rechnung und weiteres Guthaben"
    rows = (
        (paid if content.replaces else "Guthaben aus weiteren Zahlungen", -account.credit),
        ("Lastschrift, die noch bei der Bank liegt", -account.at_bank),
        ("Von der ersetzten Rechnung nicht mehr gefordert", -account.written_off),
        ("Aus der stornierten Rechnung schon erstattet oder verrechnet", account.refunded),
    )
    return [(label, amount) for label, amount in rows if amount]


def arrears(content: InvoiceContent) -> str:
    """What stays overdue beside the invoice; empty if nothing does."""
    account = content.account
    if (rest := account.arrears - account.against_arrears) <= 0:
        return ""
    still = "danach noch" if account.against_arrears else "außerdem"
    return (
        f"Aus früheren Forderungen sind {still} {german.euro(rest)} überfällig. "
        "Sie sind im Betrag dieser Rechnung nicht enthalten."
    )


def _deferred(content: InvoiceContent, amount: str) -> str:
    reason = content.account.deferred_for
    return _DEFERRED[reason].format(amount) if reason else ""


def settlement(content: InvoiceContent) -> Settlement:
    amount = abs(content.due)
    if content.cancels:
        return Settlement("Stornierter Rechnungsbetrag", abs(content.gross), _cancelled(content))
    if not amount:
        return Settlement("Ausgeglichen", amount, "Aus dieser Rechnung ist nichts zu zahlen.")
    if content.due < 0:
        return Settlement("Ihr Guthaben", amount, _credit(content))
    if not content.asked:
        return Settlement("Offener Betrag", amount, _deferred(content, "Diesen Betrag"))
    part, rest = "den Betrag", ""
    if content.account.deferred:
        part = f"davon {german.euro(content.asked)}"
        rest = " " + _deferred(content, f"Die übrigen {german.euro(content.account.deferred)}")
    payment, seller = content.payment, content.seller
    heading = "Ihre Nachzahlung" if content.deductions else "Zu zahlen"
    due = german.day(payment.due_date) if payment.due_date else ""
    if payment.method == "debit":
        return Settlement(
            heading,
            amount,
            f"Wir buchen {part} {f'am {due} ' if due else ''}per SEPA-Lastschrift ab."
            + (rest or " Sie müssen nichts tun."),
            _filled(
                ("Ihr Konto", masked_iban(payment.iban)),
                ("Mandatsreferenz", payment.mandate_reference),
                ("Gläubiger-ID", seller.creditor_id),
            ),
        )
    return Settlement(
        heading,
        amount,
        f"Bitte überweisen Sie {part}{f' bis zum {due}' if due else ''}.{rest}",
        _filled(
            ("Empfänger", seller.address.name),
            ("IBAN", grouped_iban(seller.iban)),
            ("Verwendungszweck", payment_reference(content)),
        ),
        by_transfer=True,
    )


def _credit(content: InvoiceContent) -> str:
    payment, offset = content.payment, content.account.against_arrears
    if offset == -content.due:
        return "Wir verrechnen das Guthaben mit älteren offenen Forderungen."
    first, credit = "", "das Guthaben"
    if offset:
        first = f"Davon verrechnen wir {german.euro(offset)} mit älteren offenen Forderungen. "
        credit = f"die übrigen {german.euro(-content.due - offset)}"
    if payment.method == "offset":
        return (
            f"{first}Wir verrechnen {credit} mit Ihren nächsten Zahlungen. Sie müssen nichts tun."
        )
    if not payment.iban:
        return (
            f"{first}Bitte nennen Sie uns Ihre Bankverbindung, damit wir {credit} auszahlen können."
        )
    when = f"bis zum {german.day(payment.due_date)} " if payment.due_date else ""
    return f"{first}Wir überweisen {credit} {when}auf Ihr Konto {masked_iban(payment.iban)}."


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
        f"{outcome.heading}: {german.euro(outcome.amount)}\n{outcome.sentence}\n\n"
        f"{arrears(content)}"
    ).rstrip()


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
    """15 kW × 52,40 €/kW/Jahr × 91/366 Jahr, or 322 kW × 2,87 € × 3 Monate"""
    is_monthly = bool(line.share) and line.price_unit.endswith("Monat")
    quantity = line.quantity if line.kind == "percent" else trimmed(line.quantity)
    price = measure(line.price, "€" if is_monthly else line.price_unit)
    factors = [measure(quantity, line.unit), price + in_cents(line.price, line.price_unit)]
    if is_monthly and (quantity, line.unit) == (1, ""):
        del factors[0]
    if line.share:
        share = f"({line.share})" if "+" in line.share else line.share
        time = "Jahr" if not is_monthly else "Monat" if share == "1" else "Monate"
        factors.append(f"{share}{_NBSP}{time}")
    result = "" if line.gross is None else f" = {german.euro(line.gross)} brutto"
    return " × ".join(factors) + result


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
