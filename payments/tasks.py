import payments.bookkeeping.tasks
import payments.debits.tasks
import payments.dunning.tasks  # noqa: F401
