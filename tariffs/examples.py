from importlib.resources import files

from tariffs.engine.files import TariffFile, read_file
from tariffs.models import Series, Tariff
from tariffs.operations.files import load_tariff


def example_files() -> list[TariffFile]:
    paths = sorted((files("tariffs") / "data").iterdir(), key=lambda path: path.name)
    return [read_file(path.read_bytes()) for path in paths if path.name.endswith(".yaml")]


def load_examples() -> None:
    """A tariff that is there already stays as staff left it; its series get missing sources."""
    known = set(Tariff.objects.values_list("code", flat=True))
    for file in example_files():
        if file.code not in known:
            load_tariff(file, actor=None)
        for entry in (entry for entry in file.series if entry.source):
            Series.objects.filter(code=entry.code, source="").update(source=entry.source)
