from datetime import date

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse

from commissioning.models import AccessLink
from core.tokens import digest_of


def address_of(token: str) -> str:
    return settings.SITE_URL + reverse("commissioning:public-case", args=[token])


def valid_links(today: date) -> QuerySet[AccessLink]:
    return AccessLink.objects.filter(revoked_on=None, valid_until__gte=today)


def link_for(token: str, today: date) -> AccessLink | None:
    links = valid_links(today).select_related("case__network__supplier")
    return links.filter(token_hash=digest_of(token)).first()
