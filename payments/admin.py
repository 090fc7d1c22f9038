import payments.bookkeeping.admin
import payments.dunning.admin  # noqa: F401
