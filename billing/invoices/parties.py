"""Copies of the master data that an invoice shows."""

from billing.content import Address, Buyer, Seller, Supply
from contracts.models import Contract
from customers.models import Customer
from networks.models import Network, Supplier


def seller_of(supplier: Supplier) -> Seller:
    return Seller(
        code=supplier.code,
        address=Address(supplier.name, supplier.street, supplier.postcode, supplier.city),
        tax_number=supplier.tax_number,
        vat_id=supplier.vat_id,
        phone=supplier.phone,
        email=supplier.email,
        website=supplier.website,
        register=supplier.register,
        management=supplier.management,
        bank_name=supplier.bank_name,
        iban=supplier.iban,
        bic=supplier.bic,
        creditor_id=supplier.creditor_id,
        colour=supplier.colour,
        logo_document_id=supplier.logo_document_id,
        remainder_invoices=supplier.remainder_invoices,
    )


def buyer_of(customer: Customer) -> Buyer:
    post = customer.recipient()
    return Buyer(
        number=customer.number,
        kind=post.kind,
        address=Address(
            customer.name, customer.street, customer.postcode, customer.city, "", customer.country
        ),
        invoice_address=Address(
            post.name, post.street, post.postcode, post.city, post.addition, post.country
        ),
        email=post.email,
        vat_id=customer.vat_id,
        leitweg_id=customer.leitweg_id,
        vendor_number=customer.vendor_number,
        greeting=post.greeting,
    )


def supply_of(contract: Contract, network: Network, tariff_name: str) -> Supply:
    point = contract.supply_point
    return Supply(
        contract.number,
        point.number,
        point.address,
        network.name,
        tariff_name,
        contract.order_number,
    )
