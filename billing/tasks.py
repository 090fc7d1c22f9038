import billing.instalments.tasks
import billing.repricing.tasks
import billing.runs.agreed
import billing.runs.tasks  # noqa: F401
