from core.admin_bases import register_editable, register_read_only
from networks import models, operations

register_editable(
    models.Supplier,
    "name",
    "code",
    save_with=lambda supplier, actor: operations.save_supplier(supplier, logo=None, actor=actor),
)
register_editable(
    models.BankAccount,
    "iban",
    save_with=lambda account, actor: operations.save_bank_account(account),
    fixed=["iban"],
)
register_editable(models.Network, "name", "code")
register_editable(models.NetworkYear, "network__name")
register_read_only(models.Share, "name")  # only together do they add up to 100
register_editable(models.DegreeDays, "network__name", fixed=["month"], may_add=False)
register_editable(
    models.SupplyPoint,
    "number",
    "street",
    "city",
    save_with=lambda point, actor: operations.save_supply_point(point),
)
register_editable(models.Building, "name")
