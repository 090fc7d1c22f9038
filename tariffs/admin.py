from core.admin_bases import register_editable, register_read_only
from tariffs import models
from tariffs.forms.series import SeriesForm

# A tariff is born with its first version. Clauses name a series by its code.
register_editable(models.Tariff, "name", "code", may_add=False)
register_editable(models.Series, "code", "name", form=SeriesForm, may_delete=False)
register_editable(models.Rate)
register_read_only(models.TariffVersion, "tariff__name")
register_read_only(models.Price, "component", "version__tariff__name")
register_read_only(models.StatedValue, "component", "symbol")
register_read_only(models.SeriesValue, "series__code")
register_read_only(models.SeriesLink, "series__code")
register_read_only(models.Fetch, "series__code")
