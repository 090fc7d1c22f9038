"""Days that do not fit the contract which a form is about."""

import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.forms import BaseForm
from django.utils import timezone

from contracts.models import Contract
from core import german
from core.posts.doubts import Doubt, entered_days, is_an_end

_SLACK = timedelta(days=400)
_LONG_AGO = timedelta(days=2 * 365)
_BOUNDS_OF_THE_CONTRACT = re.compile(
    r"signed_on|instructed_on|owner_consent_on|ordinance_as_of|(agreed|supply)_start|first|last"
)


def about_days(record: Any, form: BaseForm) -> Iterator[Doubt]:
    days = [
        (b, day) for b, day in entered_days(form) if not _BOUNDS_OF_THE_CONTRACT.fullmatch(b.name)
    ]
    if not days:
        return
    contract = form.cleaned_data.get("contract") or getattr(record, "contract", record)
    if not isinstance(contract, Contract):
        return
    today, start = timezone.localdate(), contract.supply_start
    for bound, day in days:
        the_day = f"Der {german.day(day)}"
        if start and day < start - _SLACK:
            text = f"{the_day} liegt lange vor dem Lieferbeginn am {german.day(start)}."
            yield Doubt(bound.name, text)
        elif start and day > today + _SLACK and not is_an_end(bound.name):
            yield Doubt(bound.name, f"{the_day} liegt mehr als ein Jahr in der Zukunft.")
        elif start and bound.initial == today and day < today - _LONG_AGO:
            yield Doubt(bound.name, f"{the_day} liegt mehr als zwei Jahre zurück.")
