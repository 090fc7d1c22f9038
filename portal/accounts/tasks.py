from django.urls import reverse
from django.utils import timezone

from core import german
from core.jobs import Progress, Result, task
from networks.models import Supplier
from portal.accounts.invitations import Way, invite, uninvited


@task("portal.invite_all", "Kunden ins Portal einladen")
def invite_all(
    progress: Progress, *, supplier_id: int, way: str, network_id: int | None = None
) -> Result:
    """Each invitation commits alone, so a job that is run again goes on where it stopped."""
    supplier = Supplier.objects.get(pk=supplier_id)
    waiting = uninvited(supplier, way=way, now=timezone.now(), network_id=network_id)
    ids = list(waiting.values_list("pk", flat=True))
    mails = letters = 0
    for done, pk in enumerate(ids):
        progress.update(done, len(ids))
        if customer := waiting.filter(pk=pk).first():
            email = "" if way == Way.LETTER else customer.email
            invite(customer, supplier, email=email, now=timezone.now(), actor=progress.actor)
            mails, letters = mails + bool(email), letters + (not email)
    return Result(
        f"Im Postausgang: {german.counted(mails, 'E-Mail', 'E-Mails')} und "
        f"{german.counted(letters, 'Brief', 'Briefe')}.",
        reverse("core:outbox"),
    )
