"""The example networks' rules. Each file in data/ bears its network's code."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import yaml

from commissioning.models import Rulebook
from networks.models import Network


def load() -> None:
    """Loads the rules that are missing, and leaves stored ones as staff left them.

    A file's `earlier` holds the values that it used to have. If the stored rules still have all
    of them, they are brought up to date.
    """
    for path in (files("commissioning") / "data").iterdir():
        if network := Network.objects.filter(code=path.name.removesuffix(".yaml")).first():
            values = yaml.safe_load(path.read_text("utf-8"))
            earlier, values = _joined(values.pop("earlier", {})), _joined(values)
            stored = Rulebook.objects.filter(network=network).first()
            if stored is None:
                _save(Rulebook(network=network), values)
            elif earlier and all(_holds(stored, name, old) for name, old in earlier.items()):
                _save(stored, {name: values[name] for name in earlier})


def _joined(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: "\n".join(v) if isinstance(v, list) else v for name, v in values.items()}


def _holds(rulebook: Rulebook, name: str, old: Any) -> bool:
    """None stands for the field's default."""
    value = getattr(rulebook, name)
    value = "\n".join(value.splitlines()) if isinstance(value, str) else value
    return bool(value == (getattr(Rulebook(), name) if old is None else old))


def _save(rulebook: Rulebook, values: Mapping[str, Any]) -> None:
    for name, value in values.items():
        setattr(rulebook, name, value)
    rulebook.full_clean()
    rulebook.save()
