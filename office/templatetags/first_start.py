from django import template

from core import first_start

register = template.Library()
register.simple_tag(first_start.is_pending, name="first_start_is_pending")
