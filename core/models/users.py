from django.contrib.auth.models import AbstractUser
from django.db import models
from django.urls import reverse

from core.rights import RIGHTS_OF, SHARED, Right, Role


class User(AbstractUser):
    role = models.CharField("Rolle", max_length=20, choices=Role, default=Role.READ_ONLY)
    all_suppliers = models.BooleanField(
        "Zugriff auf alle Versorger", default=False, help_text="Auch auf später angelegte."
    )
    second_factor_required = models.BooleanField(
        "Zweiten Faktor verlangen",
        default=False,
        help_text="Ohne den Code aus einer Authenticator-App öffnet sich dann keine Seite.",
    )
    second_factor_since = models.DateTimeField("Zweiter Faktor seit", null=True, editable=False)

    known_suppliers: list[int] | None = None
    """The suppliers' keys, for the length of a reading request: the database plans far better
    with them than with a subquery."""

    class Meta:
        verbose_name = verbose_name_plural = "Benutzer"
        ordering = ["username"]

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def get_absolute_url(self) -> str:
        return reverse("office:user-edit", args=[self.pk])

    def may(self, right: Right) -> bool:
        if self.is_superuser:
            return right is not Right.PORTAL
        if right in SHARED:
            return self.all_suppliers and self.may(SHARED[right])
        return right is Right.PUBLIC or right in RIGHTS_OF[self.role]

    @property
    def sees_all_suppliers(self) -> bool:
        return self.is_superuser or self.all_suppliers


Actor = User | None
"""Who does something. None stands for the command line and the schedule."""
