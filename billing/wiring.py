import billing.account.wiring
import billing.instalments.wiring  # noqa: F401
from billing.disclosures import wiring as _disclosures  # noqa: F401
from billing.documents import wiring as _documents  # noqa: F401
