"""What a session remembers of the second factor."""

from django.http import HttpRequest

from core.models import User

_PROVEN = "second_factor"


def _stamp(user: User) -> float | None:
    return user.second_factor_since.timestamp() if user.second_factor_since else None


def mark_proven(request: HttpRequest, user: User) -> None:
    request.session.cycle_key()
    request.session[_PROVEN] = _stamp(user)


def is_outdated(request: HttpRequest, user: User) -> bool:
    """The session was opened with a factor that has been reset since."""
    return request.session.get(_PROVEN) not in (None, _stamp(user))


def owes_second_factor(request: HttpRequest, user: User) -> bool:
    if user.second_factor_since:
        return bool(request.session.get(_PROVEN) != _stamp(user))
    return user.second_factor_required
