from commissioning import models
from commissioning.operations.rulebooks import save_rulebook
from core.admin_bases import register_editable, register_read_only

register_editable(
    models.Rulebook, "network__name", save_with=lambda rules, actor: save_rulebook(rules)
)
register_read_only(models.Case, "number", "address", "applicant")
register_read_only(models.Protocol, "appointment__case__number", "meter_number")
for model in (
    models.AccessLink,
    models.Appointment,
    models.Attachment,
    models.Cost,
    models.Defect,
    models.Milestone,
    models.Sheet,
):
    register_read_only(model, "case__number")
