"""A table's rows as HTML.

django-tables2 works out a column's attributes and its renderer's arguments anew for each cell,
which would be most of a list's time. Here that happens once per column.
"""

import inspect
import re
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

from django.db.models import Model
from django.utils.formats import localize
from django.utils.html import conditional_escape
from django.utils.safestring import SafeData, SafeString
from django.utils.timezone import template_localtime  # type: ignore[attr-defined]
from django_tables2.utils import Accessor

from core.models import Document, User
from core.pages.closed_links import without_closed_links

_EXTENTS = ((0, "none"), (17, "short"), (45, "medium"))
_TAG = re.compile(r"<[^>]*>")


def extent(cell: object) -> str:
    """For the style sheet, which keeps a short text like V-00017 in one line."""
    text = (_TAG.sub("", str(cell)) if isinstance(cell, SafeData) else str(cell)).strip()
    return next((name for most, name in _EXTENTS if len(text) <= most), "long")


def rows_html(table: Any, user: User | None = None) -> SafeString:
    """With a user, links that they may not open are left out."""
    columns = [_Cells(table, column, user) for column in table.columns]
    return SafeString(
        "\n".join(
            f"<tr>{''.join(column.html(row) for column in columns)}</tr>"
            for row in table.paginated_rows
        )
    )


class _Cells:
    """Those of one column, whose attributes must be the same in each row."""

    def __init__(self, table: Any, bound: Any, user: User | None) -> None:
        self._user = None if user is None or user.is_superuser else user
        self._bound, self._default = bound, bound.default
        self._given = {"table": table, "column": bound.column, "bound_column": bound}
        self._label, self._attributes = escape(str(bound.header)), bound.attrs["td"].as_html()
        path, _, self._name = bound.accessor.rpartition("__")
        self._owner = Accessor(path)
        self._render = _taking_any(bound.render)
        link = bound.link
        self._url = link and (_taking_any(link.url) if link.url else link.compose_url)

    def html(self, row: Any) -> str:
        content = self._content(row)
        return (
            f'<td data-label="{self._label}" data-extent="{extent(content)}" {self._attributes}>'
            f"{_escaped(content)}</td>"
        )

    def _content(self, row: Any) -> object:
        value = self._value(row.record)
        if value in self._bound.column.empty_values:
            return self._default
        arguments = {**self._given, "value": value, "record": row.record, "bound_row": row}
        content = self._render(**arguments)
        url = self._url and self._url(**arguments)
        if url and self._may_have(value):
            content = SafeString(f'<a href="{escape(str(url))}">{conditional_escape(content)}</a>')
        if self._user is None or not isinstance(content, SafeString) or "<a " not in content:
            return content
        content = without_closed_links(content, self._user)
        is_for_actions = self._bound.column.exclude_from_export
        return "" if is_for_actions and "<a " not in content else content

    def _may_have(self, value: object) -> bool:
        if self._user and isinstance(value, Document):
            return self._user.may(value.right)
        return True

    def _value(self, record: object) -> Any:
        """A field with choices gives its label, and a path that leads nowhere gives None."""
        owner = self._owner.resolve(record, quiet=True)
        label = isinstance(owner, Model) and getattr(owner, f"get_{self._name}_display", None)
        return label() if label else self._bound.accessor.resolve(record, quiet=True)


def _escaped(content: Any) -> str:
    """As `{{ content }}` prints it."""
    text = content if isinstance(content, str) else str(localize(template_localtime(content)))
    return text if isinstance(text, SafeData) else escape(text)


def _taking_any(function: Callable[..., Any]) -> Callable[..., Any]:
    """Passes on only the arguments that the function names."""
    parameters = inspect.signature(function).parameters
    if any(one.kind is one.VAR_KEYWORD for one in parameters.values()):
        return function
    return partial(_call, function, tuple(parameters))


def _call(function: Callable[..., Any], names: tuple[str, ...], **arguments: Any) -> Any:
    return function(**{name: arguments[name] for name in names})
