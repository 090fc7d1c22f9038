from portal.accounts import tasks as _accounts  # noqa: F401
