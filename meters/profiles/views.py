from collections.abc import Iterable
from typing import Any

from django.urls import reverse

from core import german
from core.charts import Series, bar_chart
from core.forms import ModelForm
from core.money import rounded
from core.pages import (
    Column,
    DetailPage,
    EditPage,
    Fact,
    Link,
    ListPage,
    NumberColumn,
    Panel,
    Table,
    facts_of,
)
from core.periods import Period
from core.rights import Right
from meters import seasons
from meters.models import SeasonalProfile
from meters.models.profiles import MONTH_FIELDS


class _ProfileForm(ModelForm):
    sections = [("Monatsgewichte in Promille, zusammen 1.000", [*MONTH_FIELDS, "even_summer"])]

    class Meta:
        model = SeasonalProfile
        fields = ["name", "flat_percent", *MONTH_FIELDS, "even_summer"]


class _ProfileTable(Table):
    name = Column(linkify=True)
    flat_percent = NumberColumn()


class ProfileList(ListPage):
    title = "Jahreszeitenprofile"
    intro = (
        "Ändert sich ein Preis zwischen zwei Ablesungen, wird der Verbrauch jahreszeitlich "
        "aufgeteilt (§ 24 Abs. 3 AVBFernwärmeV). Ohne eigenes Profil gilt, in Promille: "
        "Januar 170, Februar 150, März 130, April 80, Mai 40, Juni bis August zusammen 40, "
        "September 30, Oktober 80, November 120, Dezember 160."
    )
    model = SeasonalProfile
    table_class = _ProfileTable
    empty_text = "Verbraucht eine Kundengruppe anders? Legen Sie ein Profil für ihre Verträge an."

    def actions(self) -> Iterable[Link]:
        yield Link("Profil anlegen", reverse("meters:profile-new"), primary=True)


class ProfilePage(DetailPage):
    model = SeasonalProfile
    list_url_name = "meters:profiles"

    def actions(self) -> Iterable[Link]:
        yield Link("Bearbeiten", reverse("meters:profile-edit", args=[self.object.pk]))

    def facts(self) -> Iterable[Fact]:
        return facts_of(self.object, "flat_percent", "even_summer", *MONTH_FIELDS)

    def panels(self) -> Iterable[Panel]:
        months = list(Period.year(self.today.year).months())
        series = [
            Series(name, [rounded(1000 * profile.share(month), 0) for month in months])
            for name, profile in (
                ("Standard", seasons.DEFAULT),
                (self.object.name, self.object.profile),
            )
        ]
        title = "Anteil am Jahresverbrauch"
        chart = bar_chart([m[:3] for m in german.MONTHS], series, title=title, unit="‰", width=900)
        yield Panel(title, "meters/panels/chart.html", {"chart": chart})


class EditProfile(EditPage):
    right = Right.SHARED_PRICES
    intro = "Gestellte Rechnungen bleiben, wie sie sind."
    model = SeasonalProfile
    form_class = _ProfileForm

    def get_initial(self) -> dict[str, Any]:
        return (
            {} if self.object else dict(zip(MONTH_FIELDS, seasons.DEFAULT_PER_MILLE, strict=True))
        )
