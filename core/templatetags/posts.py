from typing import Any

from django import forms, template

from core.posts import CONFIRMED, SEEN, TOKEN, stale
from core.tokens import new_token

register = template.Library()


@register.inclusion_tag("core/post_fields.html", takes_context=True)
def post_fields(context: template.Context, form: object = None) -> dict[str, Any]:
    """The hidden fields of a form that writes, and the question that its last post raised."""
    seen = context.get("seen", "")
    if isinstance(form, forms.BaseForm):
        seen = getattr(form, "seen", "") if form.is_bound else stale.seen_in(form)
    return {
        "csrf_token": context.get("csrf_token"),
        "hidden": {TOKEN: new_token(), SEEN: seen},
        "question": getattr(form, "question", None) or context.get("question"),
        "confirmed": CONFIRMED,
        "had_files": bool(context["request"].FILES),
    }
