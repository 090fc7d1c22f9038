"""Makes this version's stored installation; see scripts/store-installation."""

import tempfile
import tomllib
from pathlib import Path

from tests.processes import ROOT, Installation

FOLDER = Path(__file__).parent / "installations"
_CONTRACTS = 8

FACTS = "from tests.operation.rig import steps; steps.facts()"


def store():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    with tempfile.TemporaryDirectory() as folder:
        demo = Installation(folder)
        demo.environment = {
            name: value
            for name, value in demo.environment.items()
            if name == "HEATCRM_DATA_DIR" or not name.startswith(("HEATCRM_", "EMAIL_", "GENESIS_"))
        }
        demo.run("migrate")
        demo.run("demo", "--contracts", _CONTRACTS)
        demo.python("from tests.operation.rig import steps; steps.render_one_invoice()")
        demo.run("verify")
        demo.run("backup", FOLDER / f"{version}.tar.gz")
        (FOLDER / f"{version}.json").write_text(f"{demo.python(FACTS)}\n")


if __name__ == "__main__":
    store()
