from core.admin_bases import register_editable, register_read_only
from payments.refunds.models import RefundAccount, RefundBatch, RefundItem
from payments.refunds.operations import set_account

register_read_only(RefundBatch, "reference")
register_read_only(RefundItem, "end_to_end_id", "holder")
register_editable(
    RefundAccount,
    "holder",
    "iban",
    save_with=lambda account, actor: set_account(
        account.contract, holder=account.holder, iban=account.iban, bic=account.bic, actor=actor
    ),
    may_add=False,
)
