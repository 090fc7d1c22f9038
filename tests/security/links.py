"""Crawls the staff pages for links and buttons that their viewer may not use."""

from collections import Counter
from urllib.parse import urljoin, urlsplit

from django.urls import Resolver404, resolve
from lxml import html

from core.access import may_open
from tests.security import routes

_WEAKEST_FIRST = (["reader"], ["technician", "accounting"], ["clerk"], ["admin"])
_OF_A_KIND = {"core:document": 30}
"""A document's right depends on its owner."""


def forbidden_links(world, levels=_WEAKEST_FIRST):
    """Opens each page as the weakest roles that get in. Also gives how many pages it opened."""
    starts = [
        world.url(route, world.record(route))
        for route in routes.all_routes()
        if route.view_class
        and "get" in route.methods
        and not route.name.startswith("portal:public")
    ]
    faults, opened, done = {}, 0, set()
    for level in levels:
        reached = set()
        for who in level:
            user, visits = world.users[who], Counter()
            queue = {url: "" for url in starts if may_open(user, url)}
            for url, source in _growing(queue):
                name = resolve(urlsplit(url).path).view_name
                visits[name] += 1
                if name in done or visits[name] > _OF_A_KIND.get(name, 1) or _is_a_file(name):
                    continue
                response = world.clients[who].get(url)
                reached.add(name)
                opened += 1
                if source and response.status_code in (403, 404):
                    faults[source, name] = who
                for link, target in _links(url, response):
                    if may_open(user, link):
                        queue.setdefault(link, name)
                    else:
                        faults[name, target] = who
        done |= reached - set(_OF_A_KIND)
    advice = "Make it a Link, or wrap it in {% if url|may_open:request.user %}."
    return [f"{a} shows {who} a link to {b}. {advice}" for (a, b), who in faults.items()], opened


def _growing(queue):
    position = 0
    while position < len(queue):
        batch = list(queue.items())[position:]
        position += len(batch)
        yield from batch


def _is_a_file(name):
    return name.endswith(("-pdf", "-xml", "-file"))


def _links(url, response):
    if response.status_code != 200 or response.streaming or "html" not in response["Content-Type"]:
        return
    for link in html.fromstring(response.content).xpath("//a/@href | //form/@action"):
        parts = urlsplit(urljoin(url, link))
        try:
            if not parts.scheme:
                yield parts.path, resolve(parts.path).view_name
        except Resolver404:
            continue
