from core import registry
from core.imports import uploads  # noqa: F401  (declares the tasks)

registry.nav(registry.Section.DATA, "Importe", "core:imports", 10)
