"""The example networks' rules. Each file in data/ bears its network's code."""

from importlib.resources import files

import yaml

from commissioning.models import Rulebook
from networks.models import Network


def load() -> None:
    """Rules that are there already stay as staff left them."""
    for path in (files("commissioning") / "data").iterdir():
        code = path.name.removesuffix(".yaml")
        if network := Network.objects.filter(code=code, rulebook__isnull=True).first():
            values = yaml.safe_load(path.read_text("utf-8"))
            joined = {key: "\n".join(v) if isinstance(v, list) else v for key, v in values.items()}
            rulebook = Rulebook(network=network, **joined)
            rulebook.full_clean()
            rulebook.save()
