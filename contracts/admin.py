from django.utils import timezone

from contracts import models
from contracts.operations.corrections import save_easement
from core.admin_bases import register_editable, register_read_only

# Only the operations know which days are billed and which text is signed.
register_read_only(models.Contract, "number", "customer__name")
for _model in (
    models.Conditions,
    models.AgreedPrice,
    models.Takeover,
    models.ContractClause,
    models.ContractAnnex,
    models.SignedText,
    models.Amendment,
    models.Event,
    models.Deadline,
):
    register_read_only(_model, "contract__number")
register_read_only(models.TemplateVersion, "template__name")
register_read_only(models.TemplateClause, "title")
register_read_only(models.TemplateAnnex, "title")
register_read_only(models.PriceAnnouncement, "tariff__name")
register_read_only(models.Subscription, "user__username")

register_editable(models.Template, "name", may_add=False)
register_read_only(models.DefaultTemplate, "template__name")
register_read_only(models.LibraryClause, "title")
register_editable(models.LeadTime)
register_editable(models.Key, "supply_point__number")
register_editable(
    models.Easement,
    "supply_point__number",
    save_with=lambda easement, actor: save_easement(easement, today=timezone.localdate()),
)
