import payments.bookkeeping.wiring
import payments.debits.wiring
import payments.dunning.wiring
import payments.refunds.wiring
import payments.statements.wiring  # noqa: F401
from payments.dunning import timeline as _timeline  # noqa: F401
