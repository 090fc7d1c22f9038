import payments.bookkeeping.wiring
import payments.dunning.wiring  # noqa: F401
