import billing.instalments.tasks
import billing.outdated.tasks
import billing.price_rounds.operations
import billing.repricing.tasks
import billing.runs.agreed
import billing.runs.tasks
import billing.trials.tasks  # noqa: F401
