from core.models import User
from core.rights import Role
from tests.serials import Serials

PASSWORD = "warm-und-sicher-42"
_numbers = Serials()


def make_user(*, suppliers=None, **overrides):
    """A clerk of all suppliers, or of the given ones."""
    values = {
        "username": f"person{next(_numbers)}",
        "role": Role.CLERK,
        "all_suppliers": suppliers is None,
    }
    user = User.objects.create_user(password=PASSWORD, **{**values, **overrides})
    user.suppliers.set(suppliers or [])
    return user
