from collections.abc import Iterator
from datetime import date

from django.urls import reverse
from django.utils import timezone

from core import registry
from core.access import visible
from core.models import User
from core.registry import Link, Section, WorkItem
from networks.models import Network
from workflows.interruptions.models import Interruption

registry.nav(Section.NETWORK, "Unterbrechungen", "workflows:interruptions", 10)


@registry.action(Network, 70)
def _plan(network: Network) -> Iterator[Link]:
    url = f"{reverse('workflows:interruption-new')}?network={network.pk}"
    yield Link("Unterbrechung anlegen", url)


@registry.worklist
def _unannounced(user: User, today: date) -> Iterator[WorkItem]:
    drafts = Interruption.objects.filter(state=Interruption.State.DRAFT, ends_at__date__gte=today)
    for draft in visible(drafts, user).order_by("starts_at")[:5]:
        yield WorkItem(
            f"Die {draft} ist noch nicht angekündigt",
            draft.get_absolute_url(),
            detail="Die Kunden müssen rechtzeitig davon erfahren (§ 5 Abs. 3 AVBFernwärmeV).",
            due=timezone.localdate(draft.starts_at),
        )
