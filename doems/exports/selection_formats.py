"""Select's downloads."""

from collections.abc import Iterator

from doems.exports.formats import Format
from doems.exports.regression_scripts import r_script, statsmodels_script
from doems.exports.spreadsheet import csv_text
from doems.selection import Selection


def _terms_csv(found: Selection) -> Iterator[str]:
    """A factor of words has a row for each level."""
    header = ["term", "level", "probability", "coefficient", "low", "high", "aliases"]
    rows = (
        [effect.term, level, effect.probability, *figures, "; ".join(effect.aliases)]
        for effect in found.terms
        for level, *figures in effect.sizes
    )
    # Without the mark, Excel garbles the dot in A·B.
    yield "\ufeff"
    yield from csv_text(header, rows)


SELECTION_FORMATS: dict[str, Format[Selection]] = {
    "csv": Format("CSV", "csv", _terms_csv, "Each term's probability, size and interval"),
    "r": Format("R", "R", r_script, "The data and the formula of the selected terms, for lm"),
    "statsmodels": Format("statsmodels", "py", statsmodels_script, "The same, for Python"),
}
