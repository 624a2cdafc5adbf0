"""The functions that users call."""

import inspect
import textwrap
from collections.abc import Callable
from functools import wraps
from typing import Any

from doems.errors import expect
from doems.option import Option
from doems.reading.cells.sources import Source, sheet_in, sheet_of
from doems.reading.experiments import Experiments, experiments_in
from doems.reading.options import (
    FILE,
    LAYOUT,
    QUESTION,
    VALUES,
    Options,
    checked_options,
    options_in,
)
from doems.reading.reading import reading_of
from doems.reading.samples.sample_sheet import sample_sheet_text

_Reader = Callable[..., Experiments]


def _taking_options(*groups: str) -> Callable[[_Reader], _Reader]:
    """Spell out a reader's `**options` in its signature and its docstring, and take no others."""
    options = [option for option in options_in(*groups) if option.name != "p"]
    keywords = [
        inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=option.default)
        for option in options
    ]

    def decorate(reader: _Reader) -> _Reader:
        *positional, _ = inspect.signature(reader).parameters.values()
        signature = inspect.signature(reader).replace(parameters=[*positional, *keywords])

        @wraps(reader)
        def checked_reader(*arguments: Any, **given: Any) -> Experiments:
            signature.bind(*arguments, **given)  # This raises TypeError for an unknown keyword.
            return reader(*arguments, **given)

        vars(checked_reader)["__signature__"] = signature
        checked_reader.__doc__ = "\n".join(
            [inspect.getdoc(reader) or "", "", *map(_described, options)]
        )
        return checked_reader

    return decorate


def _described(option: Option) -> str:
    example = f" Such as {option.example!r}." if option.example else ""
    text = f"- `{option.name}`: {option.label}. {option.help}{example}"
    return textwrap.fill(text, width=88, subsequent_indent="  ")


def _checked(p: int | None, options: dict[str, Any]) -> Options:
    return checked_options(
        p, **options | {"sample_sheet": sample_sheet_text(options.get("sample_sheet"))}
    )


@_taking_options(QUESTION, LAYOUT, VALUES, FILE)
def read_experiments(source: Source, p: int | None = None, **options: Any) -> Experiments:
    """Read a text file or a workbook, given its path or its bytes, or a DataFrame or an array.

    >>> import numpy as np
    >>> read_experiments(np.array([[0.1, 7], [0.9, 8], [0.8, 30]]), discretise=2).points
    PointSet.parse('{00,10,11}', p=2)

    The options overrule what would be guessed. Each takes the text that a form would, or else a
    list or a mapping, as in `roles={"step": "time"}` and `thresholds={"Sox2": 0.4}`.
    """
    checked = _checked(p, options)
    return experiments_in(reading_of(sheet_in(source, checked), checked))


@_taking_options(QUESTION, LAYOUT, VALUES)
def parse_experiments(text: str, p: int | None = None, **options: Any) -> Experiments:
    r"""Read a pasted table, or typed points, as `read_experiments` reads a file.

    >>> parse_experiments("A,B,B_next\n0,1,1\n1,1,0")
    <Experiments: 2 experiments on A and B; p = 2; 1 output>
    """
    expect(text, str, "text")
    checked = _checked(p, options)
    return experiments_in(reading_of(sheet_of(text, checked), checked))


def as_experiments(data: Experiments | Source, over: str = "field") -> Experiments:
    return data if isinstance(data, Experiments) else read_experiments(data, over=over)
