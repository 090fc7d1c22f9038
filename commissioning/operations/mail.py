"""Keeps the applicant and the installer informed."""

import uuid
from datetime import date

from commissioning.engine.steps import Step
from commissioning.models import AccessLink, Case
from commissioning.queries.links import valid_links
from core.models import Document
from core.outbox.operations import Outgoing, queue


def tell(
    case: Case,
    subject: str,
    text: str,
    *,
    today: date,
    installer: bool = False,
    document: Document | None = None,
) -> None:
    """A document goes to the print pile where the applicant has no e-mail address."""
    addresses = {case.email} if case.email or document else set()
    if installer:
        addresses |= _installers(case, today)
    queue(_outgoing(case, address, subject, text, document) for address in sorted(addresses))


def send_link(case: Case, address: str, subject: str, text: str) -> None:
    queue([_outgoing(case, address, subject, text, None, confidential=True)])


def _installers(case: Case, today: date) -> set[str]:
    """Whoever holds a link or is named in the application, unless their link was revoked."""
    links = case.links.filter(role=AccessLink.Role.INSTALLER)
    application = case.sheets.filter(step=Step.APPLICATION).exclude(received_on=None).last()
    named = {application.answers.get("installer_email", "")} if application else set()
    named -= set(links.exclude(revoked_on=None).values_list("email", flat=True))
    holders = (links & valid_links(today)).values_list("email", flat=True)
    return (named | set(holders)) - {""}


def _outgoing(
    case: Case,
    address: str,
    subject: str,
    text: str,
    document: Document | None,
    *,
    confidential: bool = False,
) -> Outgoing:
    supplier = case.supplier
    sender = [supplier.name, f"{supplier.street}, {supplier.postcode} {supplier.city}"]
    paragraphs = [
        "Guten Tag,",
        text,
        f"{case}: {case.get_kind_display()}, {case.address}" if case.number else "",
        "Mit freundlichen Grüßen",
        "\n".join(filter(None, [*sender, supplier.phone, supplier.register])),
    ]
    customer = case.customer if address == case.email else None
    return Outgoing(
        key=f"connection:{case.pk}:{uuid.uuid4().hex}",
        subject=f"{subject} ({case.number})" if case.number else subject,
        body="\n\n".join(filter(None, paragraphs)) + "\n" if address else "",
        email=address,
        recipient=case.applicant if address == case.email else "",
        customer_id=customer.pk if customer else None,
        address=customer.recipient().window if customer and document else "",
        supplier_id=supplier.pk,
        document=document,
        confidential=confidential,
    )
