from django.db import models


class PlanFailure(models.Model):
    """Why an instalment plan's e-invoice could not be made. The row goes when the letter does."""

    SUPPLIER_PATH = "plan__contract__supply_point__network__supplier"

    plan = models.OneToOneField(
        "billing.Plan",
        models.CASCADE,
        primary_key=True,
        related_name="+",
        verbose_name="Abschlagsplan",
    )
    message = models.TextField("Ursache")

    class Meta:
        verbose_name = "Nicht zugestellter Abschlagsplan"
        verbose_name_plural = "Nicht zugestellte Abschlagspläne"
        ordering = ["plan_id"]

    def __str__(self) -> str:
        return self.message
