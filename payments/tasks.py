import payments.bookkeeping.tasks
import payments.dunning.tasks  # noqa: F401
