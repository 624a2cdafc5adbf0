"""The selected model and its data, as scripts for R and statsmodels.

Users' text appears only inside string literals. A formula names columns by plain identifiers.
"""

import keyword
import re
from collections.abc import Callable, Iterator, Sequence
from textwrap import fill
from typing import NamedTuple

from doems.identifiers import identifiers
from doems.selection import Coding, Selection, details_of

# Words that R, Python or a formula would not take for a column.
_RESERVED = re.compile(
    "({})$".format(
        "|".join(
            [
                *keyword.kwlist,
                *("function", "repeat", "next", "NULL", "Inf", "NaN", r"NA(_\w+_)?"),
                *("C", "I", "Sum", "Intercept"),
            ]
        )
    )
)

_ABOUT = """\
# The terms that DoEMS selected, fitted by least squares. Factors are scaled to -1 ... 1.
# The p-values are too small, since the same data chose the terms.
"""


class _Column(NamedTuple):
    identifier: str
    title: str
    cells: Sequence[str | float]
    coding: Coding | None = None  # for a factor

    @property
    def is_categorical(self) -> bool:
        return self.coding.is_words if self.coding else isinstance(self.cells[0], str)


def _columns(found: Selection) -> list[_Column]:
    """The factors, any blocks, and last the response, in the order of the table's rows."""
    model = details_of(found).model
    sheet = model.sheet.part(model.sheet.rows.argsort())
    columns = []
    for coding, levels in zip(model.terms.codings, sheet.runs.T, strict=True):
        own = coding.levels.tolist() if coding.has_numbers else coding.factor.labels
        columns.append(_Column("", coding.factor.name, [own[level] for level in levels], coding))
    if len(sheet.block_names) > 1:
        columns.append(_Column("", sheet.block_title, [sheet.block_names[k] for k in sheet.blocks]))
    columns.append(_Column("", sheet.response, sheet.measured.tolist()))
    # A factor and the blocks may both be called Block, so a title that is taken gets a mark.
    own = [column.title for column in columns]
    titles = [title + "_" * own[:place].count(title) for place, title in enumerate(own)]
    words = identifiers(titles, _RESERVED)
    return [c._replace(identifier=words[title]) for c, title in zip(columns, titles, strict=True)]


def _formula(
    found: Selection, columns: list[_Column], part: Callable[[_Column, int], str], log10: str
) -> str:
    model, response = details_of(found).model, columns[-1].identifier
    terms = [
        ":".join(part(columns[i], k) for i, k in enumerate(model.terms.monomials[term]) if k)
        for term in model.selected
    ]
    blocks = [part(column, 1) for column in columns[len(model.terms.codings) : -1]]
    left = f"{log10}({response})" if model.sheet.logarithm else response
    return f"{left} ~ {' + '.join([*blocks, *terms]) or '1'}"


def _scaling(coding: Coding, column: str) -> str | None:
    """As arithmetic that both languages read, unless the levels must be looked up."""
    if coding.logarithmic or not coding.has_numbers:
        return None
    low, high = coding.levels[[0, -1]]
    middle, half = (low + high) / 2, (high - low) / 2 or 1
    return f"({column} {'+' if middle < 0 else '-'} {abs(middle):.12g}) / {half:.12g}"


def _levels(coding: Coding) -> tuple[Sequence[str | float], list[float]]:
    own = coding.levels.tolist() if coding.has_numbers else coding.factor.labels
    return own, coding.scaled(coding.levels).tolist()


def _items(cells: Sequence[str | float], quote: Callable[[str], str]) -> str:
    """Lines break only between items, and are short enough for R's console."""
    texts = (quote(c) if isinstance(c, str) else repr(c).removesuffix(".0") for c in cells)
    guarded = ", ".join(text.replace(" ", "\0") for text in texts)
    lines = fill(guarded, 88, break_long_words=False, break_on_hyphens=False)
    return lines.replace("\n", "\n        ").replace("\0", " ")


def _r_string(text: str) -> str:
    plain = (c if " " <= c <= "~" and c not in '"\\' else f"\\U{{{ord(c):x}}}" for c in text)
    return '"' + "".join(plain).replace("\\U{0}", " ") + '"'


def _r_part(column: _Column, power: int) -> str:
    return column.identifier if power == 1 else f"I({column.identifier}^{power})"


def r_formula(found: Selection) -> str:
    return _formula(found, _columns(found), _r_part, "log10")


def r_script(found: Selection) -> Iterator[str]:
    columns = _columns(found)
    yield _ABOUT + "runs <- as.data.frame(list(\n"
    yield ",\n".join(f"    {c.identifier} = c({_items(c.cells, _r_string)})" for c in columns)
    yield "\n))\n"
    if renamed := [column for column in columns if column.identifier != column.title]:
        pairs = (f"{column.identifier} = {_r_string(column.title)}" for column in renamed)
        yield f"titles <- list({', '.join(pairs)})\n"
    yield "\nscaled <- runs\n"
    for column in columns[:-1]:
        own, coding = f"runs${column.identifier}", column.coding
        if column.is_categorical:
            value = f"C(factor({own}), contr.sum)"
        elif coding and not (value := _scaling(coding, own) or ""):
            levels, numbers = (_items(cells, _r_string) for cells in _levels(coding))
            value = f"c({numbers})[match({own}, c({levels}))]"
        yield f"scaled${column.identifier} <- {value}\n"
    yield f"\nfit <- lm({r_formula(found)}, data = scaled)\nprint(summary(fit))\n"


def _python_part(column: _Column, power: int) -> str:
    if column.is_categorical:
        return f"C({column.identifier}, Sum)"
    return column.identifier if power == 1 else f"I({column.identifier}**{power})"


def statsmodels_script(found: Selection) -> Iterator[str]:
    columns, logarithm = _columns(found), details_of(found).model.sheet.logarithm
    yield _ABOUT + "import numpy as np\n" * logarithm
    yield "import pandas as pd\nimport statsmodels.formula.api as smf\n\nruns = pd.DataFrame({\n"
    yield from (f"    {c.identifier!a}: [{_items(c.cells, ascii)}],\n" for c in columns)
    yield "})\n"
    if renamed := {c.identifier: c.title for c in columns if c.identifier != c.title}:
        yield f"titles = {renamed!a}\n"
    yield "\nscaled = runs.copy()\n"
    for column in columns:
        if column.coding and not column.is_categorical:
            own, lookup = f"runs[{column.identifier!a}]", zip(*_levels(column.coding), strict=True)
            value = _scaling(column.coding, own) or f"{own}.map({dict(lookup)!a})"
            yield f"scaled[{column.identifier!a}] = {value}\n"
    formula = _formula(found, columns, _python_part, "np.log10")
    yield f"\nfit = smf.ols({formula!a}, data=scaled).fit()\nprint(fit.summary())\n"
