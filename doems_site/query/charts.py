"""Figures as the JSON that plotly.js draws. A mark's `customdata` is where a click leads."""

from collections.abc import Mapping, Sequence
from typing import Any

from bases.search.listings import ClassListing
from bases.search.matches import Matches
from bases.search.rows import ClassRow
from bases.search.summary import classes_by_num_bases, classes_by_size
from doems.wording import count_of
from doems_site.rendering.links import class_link, link

Figure = dict[str, Any]

GROUP_PAST = 40
# Okabe and Ito's colours, which readers with any colour vision can tell apart.
COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000", "#777777"]


def figure(title: str, traces: list[dict[str, Any]], **layout: Any) -> Figure:
    return {"title": title, "data": traces, "layout": {"colorway": COLOURS, **layout}}


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": title}, "automargin": True, "fixedrange": True, **options}


def _bar(
    title: str, heights: Mapping[Any, int], links: Sequence[str], across: str, up: str
) -> Figure:
    trace = {
        "type": "bar",
        "x": list(map(str, heights)),
        "y": list(heights.values()),
        "customdata": links,
        "texttemplate": "%{y:,}",
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": f"{across}: %{{x}}<br>{up}: %{{y:,}}<extra></extra>",
    }
    whole = {"dtick": 1} if max(heights.values()) < 8 else {}
    return figure(title, [trace], xaxis=axis(across, type="category"), yaxis=axis(up, **whole))


def _pie(
    title: str, sizes: Mapping[str, int], notes: Sequence[str], links: Sequence[str]
) -> Figure:
    trace = {
        "type": "pie",
        "labels": list(sizes),
        "values": list(sizes.values()),
        "hovertext": notes,
        "customdata": links,
        "sort": False,
        "direction": "clockwise",
        "text": [label.partition(":")[0] for label in sizes],
        "textinfo": "text",
        "textposition": "inside",
        "marker": {"line": {"color": "#fff", "width": 1}},
        "hovertemplate": "%{label}<br>%{value:,} data sets<br>%{hovertext}<extra></extra>",
    }
    return figure(title, [trace], piecolorway=COLOURS, showlegend=True)


def result_charts(matches: Matches, filters: Mapping[str, str]) -> list[Figure]:
    classes = ClassListing(matches)
    return _grouped(matches, filters) if len(classes) > GROUP_PAST else _class_by_class(classes[:])


def _class_by_class(rows: Sequence[ClassRow]) -> list[Figure]:
    links = [class_link(row.classlabel) for row in rows]
    num_bases = {row.classlabel: row.num_bases for row in rows}
    sizes = {f"{row.classlabel}: {row.representative}": row.size for row in rows}
    return [
        _bar("Model bases of each class", num_bases, links, "class", "model bases"),
        _pie(
            "Class sizes, by representative",
            sizes,
            [count_of(row.num_bases, "basis") for row in rows],
            links,
        ),
    ]


def _grouped(matches: Matches, filters: Mapping[str, str]) -> list[Figure]:
    counts, groups = classes_by_num_bases(matches.slices), classes_by_size(matches.slices)
    narrowed = [link("query", **{**filters, "num_bases": count}) for count in counts]
    sizes = {f"size {g.size}: {count_of(g.classes, 'class')}": g.size * g.classes for g in groups}
    return [
        _bar("Classes by number of model bases", counts, narrowed, "model bases", "classes"),
        _pie(
            "Data sets by the size of their class",
            sizes,
            ["<br>".join(["representatives such as", *group.examples]) for group in groups],
            [link("query", **{**filters, "size": group.size}) for group in groups],
        ),
    ]
