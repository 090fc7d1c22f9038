from collections.abc import Iterator

from billing.trials.views import NewTrial, trial_url
from core import registry
from core.pages import Link
from tariffs.models import Price, TariffVersion


@registry.action(TariffVersion)
def _try_version(version: TariffVersion) -> Iterator[Link]:
    if any(one.kind != "once" for one in version.terms.components):
        yield Link(NewTrial.title, trial_url(version.pk))


@registry.action(Price)
def _try_price(price: Price) -> Iterator[Link]:
    component = price.version.terms.find(price.component)
    if price.state == Price.State.COMPUTED and component and component.kind != "once":
        yield Link(NewTrial.title, trial_url(price.version_id, price.component, price.valid_from))
