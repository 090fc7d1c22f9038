from importlib.resources import files
from typing import Any

import yaml

from networks.models import Network, Supplier


def _entries() -> list[dict[str, Any]]:
    return list(yaml.safe_load((files("networks") / "examples.yaml").read_text("utf-8")))


def codes() -> list[str]:
    return [entry["supplier"]["code"] for entry in _entries()]


def load() -> None:
    for entry in _entries():
        values = entry["supplier"]
        while Supplier.objects.filter(invoice_prefix=values["invoice_prefix"]).exists():
            values["invoice_prefix"] += "B"
        supplier, _ = Supplier.objects.get_or_create(code=values["code"], defaults=values)
        for network in entry["networks"]:
            Network.objects.get_or_create(
                code=network["code"], defaults={**network, "supplier": supplier}
            )
