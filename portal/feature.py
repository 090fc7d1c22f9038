from core.features import Feature
from portal.accounts.models import Access, Invitation
from portal.public.models import Publication

PORTAL = Feature(
    "portal",
    "Kundenportal und öffentliche Seiten",
    "Kunden sehen Rechnungen und melden Zählerstände; Preise stehen im Internet.",
    ["portal:accesses", "portal:invite*", "portal:publication", "portal:public-home"],
    [model.objects.all() for model in (Access, Invitation, Publication)],
)
