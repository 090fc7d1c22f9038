from django.utils import timezone

from contracts.operations import library
from core import registry

registry.after_migrate(library.install_library)


@registry.examples.at(30)
def _example_templates() -> None:
    library.load_example_templates(timezone.localdate())
