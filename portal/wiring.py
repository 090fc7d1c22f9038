from portal.public import wiring as _public  # noqa: F401
