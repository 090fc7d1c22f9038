"""Takes the links that a user may not open out of a panel or a table."""

import re

from django.urls import Resolver404
from django.utils.safestring import SafeString

from core.access import may_open
from core.models import User

_LINK = re.compile(r'( · )?<a\b([^>]*?) href="(/[^"]*)"([^>]*)>(.*?)</a>', re.DOTALL)
_AN_ACTION = re.compile(r'class="(btn|action)\b')


def is_closed(user: User, url: str) -> bool:
    try:
        return url.startswith("/") and not may_open(user, url)
    except Resolver404:
        return False


def without_closed_links(html: str, user: User) -> SafeString:
    """A name stays as text. A button, or a link of the class `action`, goes altogether."""

    def replace(link: re.Match[str]) -> str:
        separator, before, url, after, text = link.groups(default="")
        if not is_closed(user, url):
            return link[0]
        if _AN_ACTION.search(before + after):
            return ""
        return f"{separator}<span{before}{after}>{text}</span>"

    return SafeString(html if user.is_superuser else _LINK.sub(replace, html))
