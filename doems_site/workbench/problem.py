"""The user's problem, as Analyze, Next and Design hand it to each other.

It is the table as it was given, with its reading options, the experiments added since, the
interactions asked about, and Design's constraints. No page rewrites any of these for another.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from doems import Experiments
from doems.algebra import Monomial, Point
from doems.arguments import is_in_digits
from doems.designs import Given, RunSheet, Space, factors_text, run_sheet
from doems.exports import sheet_text
from doems.reading import READING_OPTIONS, records_in
from doems_site.rendering.links import link, names_parameter
from doems_site.workbench.forms.question import QuestionForm

# A longer table is posted by a button, since a page would repeat it in each of many links.
_LONGEST_LINKED = 2000
_ABOUT_THE_TABLE = {"points", "example", "study", "added", *READING_OPTIONS}


class Way(NamedTuple):
    """For `workbench/way.html`: a link, or else a button that posts the problem to this address."""

    address: str
    is_link: bool
    added: str = ""


class Problem:
    def __init__(self, form: QuestionForm[Any], table: Experiments, given: Given) -> None:
        self._table, self._given = table, given
        self.parameters = {name: str(text) for name, text in form.state().items()}
        self.parameters.pop("stamp", None)
        typed = self.parameters.get("points", "")
        self.is_long = len(typed) > _LONGEST_LINKED
        # Bare points lose nothing if they are written anew, and an addition is best seen there.
        self.is_bare = bool(given.space.p and typed) and is_in_digits(typed) and not table.outputs

    def way_to(self, route: str, *more: Point, asking: Monomial | None = None) -> Way:
        """With more experiments, and perhaps one more interaction to check."""
        space, parameters = self._given.space, self.parameters
        if self.is_bare:
            parameters = self._with_points([*self._given.runs, *more])
        elif added := (*self._given.added, *more):
            parameters = parameters | {"added": "\n".join(map(space.typed, added))}
        if self.is_long and not self.is_bare:
            return Way(link(route), is_link=False, added=parameters.get("added", ""))
        if asking:
            asked = [parameters.get("monomials", "").strip(" ,"), asking.named(space.names, "*")]
            if asked[1] not in map(str.strip, asked[0].split(",")):
                parameters = parameters | {"monomials": ", ".join(filter(None, asked))}
        return Way(link(route, **parameters), is_link=True)

    def same_result(self) -> dict[str, str]:
        """For paging and for downloads of the bases, which depend on the runs alone."""
        space, has_responses = self._given.space, bool(records_in(self._table).responses)
        if self.is_long and space.p and space.is_numbered and not has_responses:
            given = self._given
            own = self._with_points(given.runs[: len(given.runs) - len(given.added)])
            return own | {"added": self.parameters.get("added", "")}
        return self.parameters

    def _with_points(self, runs: Sequence[Point]) -> dict[str, str]:
        space = self._given.space
        kept = {k: text for k, text in self.parameters.items() if k not in _ABOUT_THE_TABLE}
        points = space.set_text(sorted(runs))
        return kept | {"p": str(space.p), "points": points, "names": names_parameter(space.names)}

    def sheet(self, *more: Point) -> RunSheet:
        """All that the table holds, then the experiments added, and then these."""
        space, runs, _, added = self._given
        done = runs[: len(runs) - len(added)]
        return run_sheet(space, done, [*added, *more], self._table)

    def design_link(self) -> str:
        """To the designs over the reals that keep these runs."""
        space, parameters = self._given.space, self.parameters
        records = records_in(self._table)
        if records.responses or self._given.blocks:
            done = table_text(self.sheet())
        else:
            done = "\n".join(map(space.typed, self._given.runs))
        # A design may have left out some of the levels that it was offered.
        levels = parameters["levels"] if ": " in parameters.get("levels", "") else ""
        return link(
            "design",
            over="reals",
            names=names_parameter(space.names) if levels else "",
            levels=levels or factors_text(space),
            done=done,
            **{name: parameters.get(name) for name in ("monomials", "forbidden", "seed")},
        )


def table_text(sheet: RunSheet) -> str:
    """A sheet as it would be pasted."""
    return "".join(sheet_text(*sheet)).lstrip("\ufeff").replace("\r\n", "\n")


def design_parameters(
    space: Space, runs: tuple[Point, ...], sheet: RunSheet | None
) -> dict[str, str]:
    """What gives a design to Analyze: its sheet, or its bare points if those say as much."""
    field = {"p": str(space.p)} if space.p else {"over": "reals"}
    if sheet is None:
        return field | {"points": space.set_text(runs), "names": names_parameter(space.names)}
    levels = "" if space.p or space.is_numbered else factors_text(space)
    return field | {"points": table_text(sheet), "levels": levels}
