from datetime import date
from decimal import Decimal

import pytest
from django.template import Context, Template
from django.test import RequestFactory
from django.utils.html import format_html
from lxml import html

from contracts.models import Contract
from core.pages import BadgeColumn, Column, EuroColumn, Table, cells
from tests.contracts.factories import make_contract
from tests.customers.factories import make_customer

BY_THE_LIBRARY = Template(
    "{% for row in table.paginated_rows %}<tr>{% for column, cell in row.items %}"
    '<td data-label="{{ column.header }}" data-extent="{{ cell|extent }}" '
    "{{ column.attrs.td.as_html }}>{{ cell }}</td>{% endfor %}</tr>\n{% endfor %}"
)


class Varied(Table):
    number = Column(linkify=True)
    customer = Column('Kunde & "Partner"', linkify=True)
    name = Column(accessor="customer__name", linkify=lambda record: f"/?a=1&b={record.pk}")
    unlinked = Column(accessor="number", linkify=lambda: None)
    kind = Column(accessor="customer__kind")
    state = BadgeColumn(tones={Contract.State.IN_SUPPLY: "good"})
    supply_end = Column(default="<offen>")
    successor = Column("Folgevertrag")
    predecessor = Column(accessor="predecessor__number", empty_values=())
    amount = EuroColumn(accessor="pk")
    day = Column(accessor="pk")
    marked = Column(accessor="pk")

    def render_amount(self):
        return Decimal("1234.5")

    def render_day(self):
        return date(2025, 3, 1)

    def render_marked(self, record, **others):
        return format_html("<b>{}</b> {}", record.customer.name, sorted(others))


@pytest.mark.django_db
def test_the_rows_are_those_that_the_library_renders():
    make_contract(customer=make_customer(name='<script>"Müller" & Söhne'))
    make_contract(supply_end=date(2030, 1, 31))
    table = Varied(Contract.objects.all(), request=RequestFactory().get("/"))

    assert cells.rows_html(table) == BY_THE_LIBRARY.render(Context({"table": table})).strip()


def test_text_stays_text_and_is_measured_without_its_tags():
    class Names(Table):
        name = Column(linkify=lambda value: f"/{value}")

    [[cell]] = html.fragments_fromstring(cells.rows_html(Names([{"name": '"><i>A'}])))

    assert (cell[0].get("href"), cell[0].text, len(cell[0])) == ('/"><i>A', '"><i>A', 0)
    assert cells.extent(format_html('<a href="{}">V-00017</a>', "/" * 50)) == "short"
    assert cells.extent("a < b " * 4) == "medium"
