"""Who cannot be written to, and who is given time."""

from datetime import date

from django.db.models import Q, QuerySet

from customers.models import Customer, Estate


def without_heirs() -> QuerySet[Customer]:
    """The dead for whom nobody is known to act."""
    return Customer.objects.filter(estate__in=Estate.objects.filter(name=""))


def without_address() -> QuerySet[Customer]:
    """Those whose postal address is a house that they have left."""
    return Customer.objects.filter(left_place__gt="")


def unreachable() -> QuerySet[Customer]:
    """The customers who cannot be written to now, by post or by e-mail."""
    by_email = Q(estate=None, delivery=Customer.Delivery.EMAIL) | Q(estate__email__gt="")
    return without_heirs() | without_address().exclude(by_email)


def not_to_be_dunned(today: date) -> QuerySet[Customer]:
    """The unreachable, and those who have only just got the papers that waited for them."""
    return unreachable() | Customer.objects.filter(no_dunning_until__gte=today)
