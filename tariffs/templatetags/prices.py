from django import template

from tariffs.engine.price_units import in_cents

register = template.Library()
register.filter(in_cents)
