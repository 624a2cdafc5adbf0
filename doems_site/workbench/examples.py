"""The tables offered as examples. examples/README.md gives their sources."""

from django.conf import settings

EXAMPLES = {
    "screen": "A knockout screen",
    "drug-screen": "A drug screen",
    "simulated-measurements": "Noisy measurements",
    "cortical-area": "Cortical area development",
    "fission-yeast": "Fission yeast cell cycle",
    "mammalian-cell-cycle": "Mammalian cell cycle",
    "lac-operon": "Lac operon",
}
# Tables with a measured response, which Select takes.
WORKSHEET_EXAMPLES = {
    "protein-screen": "A screen of seven factors in 16 runs",
    "protein-screen-round-2": "The same, after four planned runs",
    "growth-doses": "Three strains under two drugs",
}
# The reading options that an example needs, as they would be typed.
EXAMPLE_OPTIONS: dict[str, dict[str, str]] = {
    name: {"discretise": "2"} for name in ("screen", "drug-screen", "simulated-measurements")
}


def example_text(name: str) -> str:
    return str((settings.RESOURCES / "examples" / f"{name}.csv").read_text(encoding="utf-8"))
