from core import features
from portal import privacy as _privacy  # noqa: F401
from portal.accounts import wiring as _accounts  # noqa: F401
from portal.feature import PORTAL
from portal.public import wiring as _public  # noqa: F401
from portal.service import wiring as _service  # noqa: F401

features.register(PORTAL)
