"""A form that is sent twice takes effect once."""

import hashlib
import json
from collections.abc import Callable
from contextlib import nullcontext
from datetime import datetime, timedelta
from typing import Any, TypeVar

from django.contrib import messages
from django.db import connection, transaction
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.views import View

from core.posts import CONFIRMED, SEEN, TOKEN
from core.posts.models import SentForm

_Response = TypeVar("_Response", bound=HttpResponseBase)

_KEPT = timedelta(days=90)
_NOT_THE_ORDER = (SEEN, CONFIRMED, "csrfmiddlewaretoken")
_REPEATED = "Dieses Formular wurde schon gesendet. Es wurde nichts doppelt gespeichert."


class SentOnce(View):
    """Takes each post with a token once, in one transaction."""

    atomic = True
    """Turn off where the operation commits in steps of its own."""

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        dispatch = super().dispatch
        model, pk = getattr(self, "model", None), kwargs.get("pk")
        return once(
            request,
            lambda: dispatch(request, *args, **kwargs),
            about=f"{model._meta.label} {pk}" if model and pk else "",
            atomic=self.atomic,
        )


def once(
    request: HttpRequest,
    handle: Callable[[], HttpResponseBase],
    *,
    about: str = "",
    atomic: bool = True,
) -> HttpResponseBase:
    """Calls `handle`, unless this token came with these values before and took effect.

    A post took effect if it is answered with a redirect, or with what `took_effect` has marked.
    Its repetition is led to the same page; one that arrives at the same moment waits at the unique
    key. Posts `about` the same record take turns.
    """
    if request.method != "POST" or not request.POST.get(TOKEN) or "HX-Request" in request.headers:
        return handle()
    order = _order(request)
    with transaction.atomic() if atomic else nullcontext():
        sent, is_first = SentForm.objects.get_or_create(key=hashlib.sha256(order).hexdigest())
        if not is_first:
            messages.info(request, _REPEATED)
            led_to = _masked(bytes.fromhex(sent.led_to), order).decode()
            return HttpResponseRedirect(led_to or request.get_full_path())
        if atomic and about:
            _wait_for_turn(about)
        try:
            response = handle()
        except Exception:
            if not atomic:
                sent.delete()
            raise
        location = getattr(response, "repeat_url", response.get("Location"))
        if location is None:
            sent.delete()
        else:
            sent.led_to = _masked(location.encode(), order).hex()
            sent.save(update_fields=["led_to"])
        return response


def took_effect(response: _Response, repeat_url: str = "") -> _Response:
    """Marks an answer that is no redirect. A repetition leads to `repeat_url`, or to the form."""
    response.repeat_url = repeat_url  # type: ignore[attr-defined]
    return response


def forget_old(now: datetime) -> None:
    SentForm.objects.filter(sent_at__lt=now - _KEPT).delete()


def _order(request: HttpRequest) -> bytes:
    """Who asks for what. The same token with other values is another order."""
    values = sorted(item for item in request.POST.lists() if item[0] not in _NOT_THE_ORDER)
    files = [(name, [(f.name, f.size) for f in sent]) for name, sent in request.FILES.lists()]
    return json.dumps([request.user.pk, request.path, values, sorted(files)]).encode()


def _masked(data: bytes, order: bytes) -> bytes:
    """Masks or unmasks an address, which may hold a secret, with a pad that only the post gives."""
    pad = hashlib.shake_256(order).digest(len(data))
    return bytes(a ^ b for a, b in zip(data, pad, strict=True))


def _wait_for_turn(about: str) -> None:
    """A row lock would upset the order of locks. SQLite lets in one writer at a time anyway."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [about])
