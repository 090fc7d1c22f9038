from core.admin_bases import register_editable, register_read_only
from meters import models

register_editable(models.Meter, "number", "radio_id")
register_editable(models.SeasonalProfile, "name")
register_editable(models.AssessedUse, "supply_point__number")
register_editable(models.ReadingRound, "network__name")
register_editable(models.UnknownMeter, "number")
# Their operations keep registers from falling, meters in one place and tokens secret.
register_read_only(models.Installation, "meter__number", "supply_point__number")
register_read_only(models.Reading, "=installation__meter__number")
register_read_only(models.MeterTest, "installation__meter__number")
register_read_only(models.Gateway, "name")
register_read_only(models.DeliveredHeat, "network_year__network__name")
