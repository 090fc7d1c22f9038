from core.admin_bases import register_editable, register_read_only
from meters import models
from meters.devices.operations import save_meter

register_editable(
    models.Meter,
    "number",
    "radio_id",
    save_with=lambda meter, actor: save_meter(meter) if meter.pk else meter.save(),
)
register_editable(models.SeasonalProfile, "name")
register_read_only(models.AssessedUse, "supply_point__number")  # it may be billed
register_editable(models.ReadingRound, "network__name")
register_editable(models.UnknownMeter, "number", may_add=False)
# Their operations keep registers from falling, meters in one place and tokens secret.
register_read_only(models.Installation, "meter__number", "supply_point__number")
register_read_only(models.Reading, "=installation__meter__number")
register_read_only(models.MeterFault, "installation__meter__number")
register_read_only(models.MeterTest, "installation__meter__number")
register_read_only(models.Gateway, "name")
register_read_only(models.DeliveredHeat, "network_year__network__name")
register_read_only(models.MissedVisit, "installation__meter__number")
