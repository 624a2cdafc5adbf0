"""The time series offered as examples. examples/README.md gives their sources."""

from django.conf import settings

EXAMPLES = {
    "cortical-area": "Cortical area development",
    "fission-yeast": "Fission yeast cell cycle",
    "mammalian-cell-cycle": "Mammalian cell cycle",
    "lac-operon": "Lac operon",
}


def example_text(name: str) -> str:
    return str((settings.RESOURCES / "examples" / f"{name}.csv").read_text(encoding="utf-8"))
