"""`__in` for long lists of keys.

Django and the driver prepare each value of such a list several times over, which made up a sixth of
a billing run. Whole numbers need no quoting, so they go into the statement as they are.
"""

from collections.abc import KeysView
from typing import Any

from django.db.models import ForeignKey, IntegerField
from django.db.models.fields.related_lookups import RelatedIn
from django.db.models.lookups import In

_LONG = 20
_COLLECTIONS = (list, tuple, set, frozenset, dict, KeysView)


class _Keys(tuple[int, ...]):
    pass


class _InKeys(In):
    def get_prep_lookup(self) -> Any:
        field = getattr(self.lhs, "output_field", None)
        if (
            isinstance(getattr(field, "target_field", field), IntegerField)
            and isinstance(self.rhs, _COLLECTIONS)
            and len(self.rhs) >= _LONG
            and set(map(type, self.rhs)) == {int}
        ):
            return _Keys(self.rhs)
        return super().get_prep_lookup()

    def process_rhs(self, compiler: Any, connection: Any) -> Any:
        if isinstance(self.rhs, _Keys):
            return f"({','.join(map(str, self.rhs))})", []
        return super().process_rhs(compiler, connection)


class _RelatedInKeys(_InKeys, RelatedIn):
    pass


def install() -> None:
    IntegerField.register_lookup(_InKeys)
    ForeignKey.register_lookup(_RelatedInKeys)
