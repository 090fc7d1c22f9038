"""A form that was left open undoes nothing that others saved since.

The page carries a digest of each value that it showed. A post is compared with that, and with the
form as it would be shown now.
"""

import hashlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from core import german
from core.posts import SEEN

_Texts = dict[str, list[str]]

_QUOTED = 200
_CLOSED = (
    "Der Eintrag hat sich geändert, seit Sie die Seite geöffnet haben: Ein Feld, das Sie geändert "
    "haben, steht nicht mehr zur Wahl. Bitte prüfen Sie die übrigen und senden Sie noch einmal."
)


@dataclass
class Merge:
    data: QueryDict
    """The post, with the stored value of now in each field that its user left alone."""
    seen: str
    """For the page that shows the form again. Sent once more, the user's values prevail."""
    conflicts: dict[str, str] = field(default_factory=dict)
    """Messages by field name; "" names the whole form."""

    def show_conflicts(self, form: forms.BaseForm) -> None:
        for name, message in self.conflicts.items():
            form.add_error(name if name in form.fields else None, message)


def seen_in(form: forms.BaseForm) -> str:
    """The hidden value that records what an unbound form shows."""
    return written({bound.html_name: digest(_shown(bound)) for bound in _comparable(form)})


def written(digests: Mapping[str, str]) -> str:
    return urlencode(digests)


def seen_by(posted: QueryDict) -> dict[str, str]:
    return dict(parse_qsl(posted.get(SEEN, "")))


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def merge(
    posted: QueryDict, current: forms.BaseForm, *, stored: Collection[str], today: date
) -> Merge:
    """Compares a post with the unbound form `current`.

    The fields in `stored` show a record. The others show proposals: one that has changed is never
    put in for what the user saw and accepted, but pointed out.
    """
    seen, result = seen_by(posted), Merge(posted.copy(), seen_in(current))
    for bound in _comparable(current):
        before, theirs = seen.get(bound.html_name), _shown(bound)
        value = bound.field.widget.value_from_datadict(posted, MultiValueDict(), bound.html_name)
        mine = _texts(bound.field.widget, bound.html_name, value)
        if before == digest(theirs) or mine == theirs:
            continue
        untouched = before == digest(mine) if before else not any(name in posted for name in mine)
        if bound.name not in stored:
            if before and untouched and not _is_the_present(bound.initial, today):
                result.conflicts[bound.name] = (
                    f"Inzwischen stünde hier {_in_words(bound)}. Bitte prüfen Sie den Wert und "
                    "senden Sie noch einmal."
                )
        elif untouched:
            for name, texts in theirs.items():
                result.data.setlist(name, texts)
        elif before and bound.field.has_changed(bound.initial, value):
            result.conflicts[bound.name] = conflict(_in_words(bound))
    offered = {bound.html_name for bound in current}
    for name in set(seen) - offered if stored else ():
        if name in posted and seen[name] != digest({name: _plain(posted.getlist(name))}):
            result.conflicts[""] = _CLOSED
    return result


def conflict(now: str) -> str:
    return (
        f"Seit Sie die Seite geöffnet haben, hat jemand anderes dieses Feld geändert: {now}. Wenn "
        "Sie noch einmal speichern, gilt Ihre Eingabe."
    )


def _is_the_present(proposal: object, today: date) -> bool:
    """Time passes while a form is open, and the day or moment that its user saw holds."""
    if isinstance(proposal, datetime):
        return abs(proposal - timezone.now()) < timedelta(minutes=1)
    return proposal == today


def _comparable(form: forms.BaseForm) -> Iterator[forms.BoundField]:
    for bound in form:
        is_secret = isinstance(bound.field.widget, forms.FileInput | forms.PasswordInput)
        if not (is_secret or bound.is_hidden or bound.field.disabled):
            yield bound


def _shown(bound: forms.BoundField) -> _Texts:
    return _texts(bound.field.widget, bound.html_name, bound.value())


def _texts(widget: Any, name: str, value: Any) -> _Texts:
    """What a browser sends for a widget with this value."""
    if isinstance(widget, forms.MultiWidget):
        multi: Any = widget
        parts = value if isinstance(value, list | tuple) else multi.decompress(value)
        texts: _Texts = {}
        for inner, suffix, part in zip(multi.widgets, multi.widgets_names, parts, strict=False):
            texts |= _texts(inner, name + suffix, part)
        return texts
    if isinstance(widget, forms.CheckboxInput):
        return {name: ["on"] if widget.check_test(value) else []}
    shown = getattr(widget, "widget", widget).format_value(value)  # Django admin wraps selects
    return {name: _plain(shown if isinstance(shown, list) else [shown or ""])}


def _plain(texts: list[str]) -> list[str]:
    return sorted(filter(None, ("\n".join(str(text).strip().splitlines()) for text in texts)))


def _in_words(bound: forms.BoundField) -> str:
    texts = [text for sent in _shown(bound).values() for text in sent]
    widget: Any = bound.field.widget
    if isinstance(widget, forms.CheckboxInput):
        return "„ja“" if texts else "„nein“"
    choices = widget.choices if isinstance(widget, forms.Select | forms.RadioSelect) else ()
    labels = {str(value): str(label) for value, label in choices}
    words = german.listed(labels.get(text, text) for text in texts)
    return f"„{words[:_QUOTED]}{'…' * (len(words) > _QUOTED)}“" if words else "„leer“"
