"""What a reminder asks for, said alike on paper and in its e-mail."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from billing.documents.wording import Settlement, grouped_iban
from contracts.models import Contract
from core import german, pdf
from core.pdf.images import transfer_payload


@dataclass(frozen=True, slots=True)
class PaymentRequest:
    settlement: Settlement
    place: str
    transfer: str
    """The payload of its QR code; empty where the supplier has no IBAN."""

    @property
    def code(self) -> str:
        return pdf.qr_code(self.transfer) if self.transfer else ""

    @property
    def mail_text(self) -> str:
        asked = self.settlement
        details = (f"{label}: {value}".replace("\xa0", " ") for label, value in asked.details)
        scan = " Den QR-Code unten liest Ihre Banking-App." if self.transfer else ""
        return "\n\n".join(
            [
                f"für die Wärmelieferung an {self.place} sind {german.euro(asked.amount)} offen. "
                f"{asked.sentence}",
                "\n".join(details),
                f"Die einzelnen Beträge stehen im Schreiben im Anhang.{scan} Haben Sie inzwischen "
                "gezahlt, ist diese Nachricht erledigt.",
            ]
        )


def payment_request(contract: Contract, amount: Decimal, deadline: date) -> PaymentRequest:
    """Asks for a transfer that names the contract."""
    supplier = contract.supplier
    account = (("Empfänger", supplier.name), ("IBAN", grouped_iban(supplier.iban)))
    settlement = Settlement(
        "Offener Betrag",
        amount,
        f"Bitte überweisen Sie den Betrag bis zum {german.day(deadline)}.",
        (*(account if supplier.iban else ()), ("Verwendungszweck", contract.number)),
        by_transfer=True,
    )
    transfer = transfer_payload(
        name=supplier.name,
        iban=supplier.iban,
        bic=supplier.bic,
        amount=amount,
        reference=contract.number,
    )
    return PaymentRequest(settlement, contract.supply_point.address, transfer)
