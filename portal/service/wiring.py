from django.http import HttpRequest

from core import registry
from core.registry import Panel
from meters.models import Reading
from portal.service.models import ReadingPhoto


@registry.panel(Reading, 10)
def _photos(request: HttpRequest, reading: Reading) -> Panel | None:
    rows = ReadingPhoto.objects.filter(installation=reading.installation_id, day=reading.day)
    photos = [row.document for row in rows.select_related("document").order_by("-pk")]
    return (
        Panel("Foto des Kunden", "portal/staff/photos.html", {"photos": photos}) if photos else None
    )
