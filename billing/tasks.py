import billing.instalments.tasks  # noqa: F401
