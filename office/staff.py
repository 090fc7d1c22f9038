from collections.abc import Iterable

from django.db import transaction

from core import audit, german
from core.errors import Refused
from core.models import Actor, User
from core.rights import Role
from networks.models import Supplier


@transaction.atomic
def save_staff_member(
    member: User, *, suppliers: Iterable[Supplier] = (), password: str = "", actor: Actor
) -> User:
    """An admin of all suppliers runs the installation: users and Django admin."""
    member.is_superuser = member.is_staff = member.role == Role.ADMIN and member.all_suppliers
    if member == actor and not (member.is_superuser and member.is_active):
        raise Refused("Sie können sich die Administration nicht selbst entziehen.")
    _keep_an_admin(member)
    if password:
        member.set_password(password)
    member.save()
    member.suppliers.set(suppliers)
    names = german.listed(supplier.name for supplier in member.suppliers.all())
    reach = "alle Versorger" if member.all_suppliers else names or "keinen Versorger"
    text = f"Rolle {member.get_role_display()} für {reach}"
    changes = [text, "" if member.is_active else "gesperrt", "neues Passwort" if password else ""]
    changes.append("zweiter Faktor verlangt" if member.second_factor_required else "")
    audit.record(actor, member, ", ".join(filter(None, changes)))
    return member


def _keep_an_admin(member: User) -> None:
    """Under a lock, since two admins could demote each other at the same moment."""
    admins = User.objects.filter(is_superuser=True, is_active=True).order_by("pk")
    locked = list(admins.select_for_update(no_key=True).values_list("pk", flat=True))
    if locked == [member.pk] and not (member.is_superuser and member.is_active):
        raise Refused("Das ist der letzte Benutzer, der alle Versorger administriert.")
