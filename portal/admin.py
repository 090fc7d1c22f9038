from portal.public import admin as _public  # noqa: F401
