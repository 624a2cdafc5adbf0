"""What a user can say about a table.

Each option is declared once, as a field of `Options`. The readers' keywords, the commands' flags,
the fields of the forms and the JSON parameters are all made from that declaration.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, partial
from typing import Any

from doems.algebra import parse_factors
from doems.errors import InputError
from doems.limits import MAX_P, check_prime
from doems.option import Option
from doems.reading import option_values as values
from doems.reading.advice import AS_SERIES, AS_STEADY, Advice
from doems.reading.values import GRADES, number_text

TREATMENTS = ("treatment", "inhibitor")
NODE_ROLES = ("input", "output", "readout", *TREATMENTS)
HOLDS = ("knockout", "overexpressed", "perturbed")
ROLES = (
    *(*NODE_ROLES, "reference", "time", "experiment", "replicate", *HOLDS),
    *("sample", "node", "value", "response", "block", "ignore"),
)
EVERY_NODE = values.EVERY_NODE

# The groups in which a page shows the options. The first stands beside the table itself. The last
# no longer applies once a file's cells have become text.
QUESTION, LAYOUT, VALUES, FILE = "Question", "Layout", "Values", "File"


def _option(group: str, check: Callable[[Any], Any], *, unset: Any = None, **declared: Any) -> Any:
    """A field that is `unset` until it is given. `declared` are the arguments of its `Option`."""
    if declared.get("kind") in ("switch", "choice"):
        declared["default"] = unset
    about = {"group": group, "check": check, "declared": declared}
    if isinstance(unset, dict):
        return field(default_factory=dict, metadata=about)
    return field(default=unset, metadata=about)


@dataclass(frozen=True)
class Options:
    p: int | None = _option(
        QUESTION,
        values.whole_number_in,
        label="Levels, p",
        help="A prime. Usually the least that fits.",
        kind="number",
    )
    outputs: tuple[str, ...] = _option(
        QUESTION,
        values.names_in,
        label="Outputs",
        help="Optional: the columns to explain, by name.",
        example="Raf1",
        unset=(),
    )
    over: str = _option(
        QUESTION,
        values.number_system_in,
        label="Kind of model",
        help="A regression (reals) keeps each factor's own levels, such as doses or words. "
        "A logical model (field) has p for all.",
        kind="choice",
        choices={"field": "Logical model, modulo p", "reals": "Regression, over the reals"},
        unset="field",
    )
    steady: bool = _option(
        LAYOUT,
        values.switch_in,
        label="Steady: rows are settled states",
        help="Knockouts, treatments, single cells.",
        kind="switch",
        unset=False,
    )
    series: bool = _option(
        LAYOUT,
        values.switch_in,
        label="Series: rows are consecutive steps",
        help="For a table with no times.",
        kind="switch",
        unset=False,
    )
    transpose: bool | None = _option(
        LAYOUT,
        values.switch_in,
        label="Transpose: nodes are in rows",
        help="Otherwise this is guessed.",
        kind="guess",
    )
    samples: str = _option(
        LAYOUT,
        values.pattern_in,
        label="Sample names",
        help="How to take them apart.",
        example="{knockout}_{time}_{replicate}",
        unset="",
    )
    sample_sheet: str = _option(
        LAYOUT,
        values.table_text_in,
        label="Sample sheet",
        help="A row for each sample, with its name and its time, replicate, hold or treatment.",
        rows=2,
        takes_path=True,
        unset="",
    )
    roles: Mapping[str, str] = _option(
        LAYOUT,
        partial(values.roles_in, known=ROLES),
        label="Roles",
        help=f"For any column: {', '.join(ROLES)}.",
        example="step=time, OD=ignore",
        unset={},
    )
    nodes: tuple[str, ...] = _option(
        LAYOUT,
        values.names_in,
        label="Nodes to keep",
        help="From a table with too many.",
        example="Sox2, Nanog",
        unset=(),
    )
    discretise: int | None = _option(
        VALUES,
        values.level_count_in,
        label="Discretise",
        help="Cut measurements into this many levels: 2, 3, …",
        kind="number",
    )
    thresholds: Mapping[str, tuple[float, ...]] = _option(
        VALUES,
        values.thresholds_in,
        label="Thresholds",
        help="Cuts of your own. A value above one is a level higher.",
        example="Sox2=0.4",
        unset={},
    )
    invert: bool | tuple[str, ...] | None = _option(
        VALUES,
        values.inverted_nodes_in,
        label="High values are off",
        help="As with Ct: true, false, or some nodes.",
        example="true",
        bare_flag="true",
    )
    reference: tuple[str, ...] = _option(
        VALUES,
        values.names_in,
        label="Reference",
        help="Housekeeping nodes to normalise by.",
        example="Actb, Gapdh",
        unset=(),
    )
    levels: tuple[str, ...] = _option(
        VALUES,
        values.level_words_in,
        label="Levels, in your words",
        help="The table's own words or codes, lowest first. A design's factors can each have "
        "a list: Medium: TB, LB; Strain: wt, ko.",
        example="low, mid, high",
        unset=(),
    )
    sheet: str = _option(
        FILE, values.tidy_name, label="Sheet", help="Of a workbook, by name or number.", unset=""
    )
    encoding: str = _option(
        FILE,
        values.tidy_name,
        label="Encoding",
        help="Of a text file that is not UTF-8.",
        example="cp1251",
        unset="",
    )

    # `levels`, if it was given factor by factor.
    orders: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def order_of(self, name: str) -> Sequence[str]:
        """The words of a factor, lowest first, as far as the user gave them."""
        return self.orders.get(name, self.levels)

    @property
    def over_reals(self) -> bool:
        return self.over == "reals"

    @cached_property
    def words(self) -> frozenset[str]:
        """Cells that may be levels, though they are no numbers."""
        return GRADES | set(self.levels)

    @property
    def expects_measurements(self) -> bool:
        return bool(self.discretise or self.thresholds)


_ABOUT = {each.name: each.metadata for each in fields(Options) if each.metadata}
READING_OPTIONS = {name: Option(name, **about["declared"]) for name, about in _ABOUT.items()}


def options_in(*groups: str) -> tuple[Option, ...]:
    return tuple(
        option for name, option in READING_OPTIONS.items() if _ABOUT[name]["group"] in groups
    )


def _is_by_factor(levels: object) -> bool:
    return isinstance(levels, Mapping) or (
        isinstance(levels, str) and bool(re.match(r'\s*("[^"]*"|[^,:]+):\s', levels))
    )


def checked_options(p: Any = None, **given: Any) -> Options:
    """Options from their raw values, of which None and empty text mean “not given”."""
    if (p := None if p == "" else values.whole_number_in(p)) is not None:
        check_prime(p, MAX_P)
    checked: dict[str, Any] = {}
    for name, value in given.items():
        try:
            if name == "levels" and _is_by_factor(value):
                checked["orders"] = parse_factors(value)
            elif value is not None and not (isinstance(value, str) and not value.strip()):
                checked[name] = _ABOUT[name]["check"](value)
        except InputError as error:
            raise InputError(f"In “{name}”: {error}", name) from None
    options = Options(None if checked.get("over") == "reals" else p, **checked)
    if options.series and options.steady:
        message = (
            "Choose “series” or “steady”. For both in one table, give it a time column, in which "
            "a settled row's time is “steady”."
        )
        raise InputError(Advice(message, AS_SERIES, AS_STEADY), "steady")
    counts = {
        "levels": len(options.levels),
        "discretise": options.discretise or 0,
        "thresholds": 1 + max(map(len, options.thresholds.values()), default=0),
    }
    for name, count in counts.items():
        if count > (p or MAX_P):
            room = f"p = {p} allows only {p}" if p else f"the limit is {MAX_P}"
            raise InputError(f"“{name}” gives {count} levels, but {room}.", name)
    return options


def roles_text(roles: Mapping[str, str]) -> str:
    """One line that reads back as these roles: a JSON object, if commas will not do."""
    if any(re.search("[,;={]", name) for name in roles):
        return json.dumps(roles, ensure_ascii=False)
    return ", ".join(f"{name}={role}" for name, role in roles.items())


def thresholds_text(thresholds: Mapping[str, tuple[float, ...]]) -> str:
    """Likewise for cuts."""
    return roles_text({name: " ".join(map(number_text, cuts)) for name, cuts in thresholds.items()})
