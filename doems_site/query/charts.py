"""Charts, each as the JSON that plotly.js draws and as a table of the same numbers."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from bases.search.listings import ClassListing
from bases.search.matches import Matches
from bases.search.rows import ClassRow
from bases.search.summary import Group, groups, joined
from doems.wording import count_of, figure, listing
from doems_site.rendering.typesetting import spaced

GROUP_PAST = 16
_MOST_BARS, _MOST_SECTORS = 20, 10
# About this many characters fit above the bars side by side. More are turned on end.
_LEVEL_CHARACTERS = 60
# A longer representative would take several lines of the pie's legend, and stretch both charts.
_LEGEND_CHARACTERS = 26
# A pie with a larger sector than this would be all but a solid disc.
_LARGEST_SHARE = 0.9
# Six of Okabe and Ito's colours, which readers with any colour vision can tell apart; then others.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"]
COLOURS += ["#7b5cc4", "#999999", "#8c564b", "#a8b820", "#f0e442", "#99d8c4", "#f4b6a0"]
COLOURS += ["#c5b5ee", "#b0306a", "#d4d4d4"]
_UNDER_WHITE = {"#0072b2", "#7b5cc4", "#8c564b", "#b0306a"}

# The address at which the tables show only those with this value of this filter.
Narrowing = Callable[[str, str], str]


class Row(NamedTuple):
    name: str
    cells: Sequence[str]
    link: str = ""
    colour: str = ""


class Chart(NamedTuple):
    """In `plot`, a mark's `customdata` is where a click leads. Coloured rows are its legend."""

    title: str
    note: str
    plot: dict[str, Any]
    columns: Sequence[str]
    rows: Sequence[Row]


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 10},
        "automargin": True,
        "fixedrange": True,
        **options,
    }


def _bar(
    title: str, note: str, columns: Sequence[str], rows: Sequence[Row], heights: Sequence[int]
) -> Chart:
    across, up = columns
    trace: dict[str, Any] = {
        "type": "bar",
        "x": [row.name for row in rows],
        "y": heights,
        "customdata": [row.link for row in rows],
        "texttemplate": "%{y:,}",
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": f"{across}: %{{x}}<br>{up}: %{{y:,}}<extra></extra>",
    }
    whole = {"dtick": 1} if max(heights) < 8 else {}
    layout: dict[str, Any] = {
        "xaxis": axis(across, type="category"),
        "yaxis": axis(up, **whole),
        "hovermode": "x",  # a click anywhere above a bar then chooses it, however low it is
    }
    if len(rows) * len(figure(max(heights))) > _LEVEL_CHARACTERS:
        trace |= {"textangle": -90, "constraintext": "none", "textfont": {"size": 11}}
        layout["yaxis"]["range"] = [0, 1.35 * max(heights)]
    if len(rows) < 3:
        layout["xaxis"]["range"] = [-1.5, len(rows) + 0.5]
    return Chart(title, note, {"data": [trace], "layout": layout}, columns, rows)


def _pie(
    title: str, note: str, columns: Sequence[str], rows: Sequence[Row], sizes: Sequence[int]
) -> Chart:
    colours = COLOURS[: len(rows)]
    told = (zip(columns, (row.name, *row.cells), strict=True) for row in rows)
    trace = {
        "type": "pie",
        "labels": [row.name for row in rows],
        "values": sizes,
        "hovertext": ["<br>".join(map(": ".join, pairs)) for pairs in told],
        "hoverinfo": "text",
        "customdata": [row.link for row in rows],
        "sort": False,
        "direction": "clockwise",
        "texttemplate": "%{value:,}",
        "textposition": "inside",
        "insidetextorientation": "horizontal",
        "insidetextfont": {"color": ["white" if c in _UNDER_WHITE else "black" for c in colours]},
        "marker": {"colors": colours},
    }
    layout = {"showlegend": False, "uniformtext": {"mode": "hide", "minsize": 11}}
    rows = [row._replace(colour=colour) for row, colour in zip(rows, colours, strict=True)]
    return Chart(title, note, {"data": [trace], "layout": layout}, columns, rows)


def result_charts(matches: Matches, narrowing: Narrowing) -> list[Chart]:
    classes = ClassListing(matches.slices)
    if len(classes) <= GROUP_PAST:
        return _class_by_class(classes[:], narrowing)
    by_bases = groups(matches.slices, attrgetter("num_bases"))
    by_size = groups(matches.slices, attrgetter("sizes"))
    counts = joined(by_bases, at_most=_MOST_BARS)
    bar = _bar(
        "Classes by number of model bases",
        f"The {len(classes):,} classes are too many for a bar each, so are grouped.",
        ["Model bases", "Classes"],
        [_row(group, "num_bases", narrowing, group.classes) for group in counts],
        [group.classes for group in counts],
    )
    return [bar, _grouped_pie(by_size, by_bases, narrowing)]


def _class_by_class(classes: Sequence[ClassRow], narrowing: Narrowing) -> list[Chart]:
    def row(of: ClassRow, *cells: str) -> Row:
        return Row(of.classlabel, cells, narrowing("classlabel", of.classlabel))

    whole = all(of.matching == of.size for of in classes)
    columns = ["Class", "Size" if whole else "Matching"]
    legend = [row(of, figure(of.matching)) for of in classes]
    if all(len(of.representative) <= _LEGEND_CHARACTERS for of in classes):
        columns.insert(1, "Representative")
        legend = [row(of, spaced(of.representative), figure(of.matching)) for of in classes]
    return [
        _bar(
            "Model bases of each class",
            "With one basis, the data leave no choice of model.",
            ["Class", "Model bases"],
            [row(of, figure(of.num_bases)) for of in classes],
            [of.num_bases for of in classes],
        ),
        _pie(
            "Size of each class" if whole else "Matching data sets of each class",
            f"A sector for each class, with its number of {'' if whole else 'matching '}data sets.",
            columns,
            legend,
            [of.matching for of in classes],
        ),
    ]


def _grouped_pie(by_size: list[Group], by_bases: list[Group], narrowing: Narrowing) -> Chart:
    """By size, unless sizes hardly differ and numbers of bases differ more."""
    by_size = joined(by_size, at_most=_MOST_SECTORS)
    by_bases = joined(by_bases, at_most=_MOST_SECTORS)
    usual = max(by_size, key=attrgetter("datasets"))
    total, classes = (sum(map(attrgetter(name), by_size)) for name in ("datasets", "classes"))
    shown, name, heading, note = by_size, "size", "Class size", "Grouped by size."
    if len(by_size) == 1:
        note = f"All {classes:,} classes have {count_of(usual.least, 'member')}."
    if usual.datasets > max(_LARGEST_SHARE * total, *(group.datasets for group in by_bases)):
        shown, name, heading = by_bases, "num_bases", "Model bases"
        share = "All" if len(by_size) == 1 else f"{usual.classes:,} of the"
        note = (
            f"{share} {classes:,} classes have {_span(usual)} members, "
            "so they are grouped by their bases rather than by size."
        )
        if others := [_span(group) for group in by_size if group != usual]:
            note += f" The others have {listing(others, _MOST_SECTORS)}."
    return _pie(
        f"Data sets by {'the size of their class' if name == 'size' else 'number of model bases'}",
        note,
        [heading, "Classes", "Data sets"],
        [_row(group, name, narrowing, group.classes, group.datasets) for group in shown],
        [group.datasets for group in shown],
    )


def _span(group: Group) -> str:
    return str(group.least) if group.least == group.most else f"{group.least}–{group.most}"


def _row(group: Group, name: str, narrowing: Narrowing, *counts: int) -> Row:
    span = _span(group)
    return Row(span, list(map(figure, counts)), narrowing(name, span.replace("–", "-")))
