import billing.instalments.tasks
import billing.runs.tasks  # noqa: F401
