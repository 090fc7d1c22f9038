from core.admin_bases import register_editable, register_read_only
from core.models import User
from customers.mandates.operations import change_account
from customers.models import Customer, Estate, Mandate, MandateCoverage, Move
from customers.operations import save_customer


def _change_account(mandate: Mandate, actor: User) -> None:
    values = {name: getattr(mandate, name) for name in _ACCOUNT}
    change_account(mandate, **values, actor=actor)


_ACCOUNT = ("holder", "iban", "bic", "notice_days")

# A customer leaves by erasure, and a mandate by revocation.
register_editable(
    Customer,
    "number",
    "name",
    "city",
    save_with=lambda customer, actor: save_customer(customer),
    may_delete=False,
)
register_editable(
    Mandate,
    "reference",
    "holder",
    "iban",
    save_with=_change_account,
    fixed=[
        field.name
        for field in Mandate._meta.fields
        if field.editable and not (field.primary_key or field.is_relation or field.name in _ACCOUNT)
    ],
    may_add=False,
    may_delete=False,
)
register_read_only(MandateCoverage, "contract_number")
register_read_only(Estate, "reference", "name")
register_read_only(Move, "contract_number")
