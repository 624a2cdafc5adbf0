"""The statistics page: the shipped census beside the catalogue's own slices."""

import json
from functools import cache, lru_cache
from typing import Any, NamedTuple

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from bases.index import AnyIndex, FamilyIndex, held_slices, load_indexes
from doems.algebra import decode, from_array
from doems.classes import label_of
from doems.enumeration import class_bound, class_count
from doems_site.query.charts import COLOURS, Chart, Row, axis
from doems_site.query.holdings import sizes_text
from doems_site.rendering.links import class_link
from doems_site.rendering.typesetting import space as space_name
from doems_site.rendering.unused import understanding

_SYMBOLS = [
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "cross",
    "x",
    "star",
    "pentagon",
    "triangle-down",
]


class SliceFigures(NamedTuple):
    m: int
    classes: int
    datasets: int
    single: int
    most_bases: int
    witness: str
    witness_points: str
    source: str

    @property
    def percent_single(self) -> float:
        return 100 * self.single / self.datasets


Spaces = dict[tuple[int, int], dict[int, SliceFigures]]


@cache
def _census() -> Spaces:
    spaces: Spaces = {}
    for path in (settings.RESOURCES / "fixtures").glob("census-*.json"):
        census = json.loads(path.read_text())
        spaces[census["p"], census["n"]] = {
            s["m"]: SliceFigures(
                m=s["m"],
                classes=s["classes"],
                datasets=s["datasets"],
                single=s["datasets_by_num_bases"].get("1", 0),
                most_bases=s["max_bases"],
                witness=s["witness"]["classlabel"],
                witness_points=s["witness"]["dataset"],
                source="census",
            )
            for s in census["slices"]
        }
    return spaces


@lru_cache(maxsize=256)
def _held_figures(index: AnyIndex) -> SliceFigures:
    s, worst = index.slice, index.num_bases.argmax()
    witness = from_array(decode(index.representatives[worst], s.p, s.n), s.p)
    single = index.num_bases == 1
    classes = index.num_classes[single] if isinstance(index, FamilyIndex) else 1
    return SliceFigures(
        m=s.m,
        classes=class_count(s.p, s.n, s.m),
        datasets=s.num_datasets,
        single=int((index.sizes[single].astype(int) * classes).sum()),
        most_bases=int(index.num_bases[worst]),
        witness=label_of(witness),
        witness_points=str(witness),
        source="catalogue",
    )


@understanding()
def page(request: HttpRequest) -> HttpResponse:
    found = {space: dict(slices) for space, slices in _census().items()}
    for index in load_indexes(held_slices()):
        found.setdefault((index.slice.p, index.slice.n), {})[index.slice.m] = _held_figures(index)
    spaces = [_space(p, n, sorted(slices.values())) for (p, n), slices in sorted(found.items())]
    charts = [
        _chart(spaces, "Data sets that leave a single basis", "percent_single", "% of data sets"),
        _chart(spaces, "The record number of bases", "most_bases", "Most model bases"),
    ]
    return render(request, "query/statistics.html", {"spaces": spaces, "charts": charts})


def _space(p: int, n: int, slices: list[SliceFigures]) -> dict[str, Any]:
    return {
        "p": p,
        "n": n,
        "slices": slices,
        "rows": [(s, class_bound(p, n, s.m)) for s in slices],
        "m": sizes_text([s.m for s in slices]),
        "complete": len(slices) == p**n,
        "datasets": sum(s.datasets for s in slices),
        "classes": sum(s.classes for s in slices),
        "record": max(slices, key=lambda s: s.most_bases),
    }


def _chart(spaces: list[dict[str, Any]], title: str, column: str, up: str) -> Chart:
    traces = []
    for k, space in enumerate(spaces):
        slices = space["slices"]
        trace = {
            "type": "scatter",
            "mode": "lines+markers",
            "name": f"p = {space['p']}, n = {space['n']}",
            "x": [s.m for s in slices],
            "y": [getattr(s, column) for s in slices],
            "marker": {"symbol": _SYMBOLS[k % len(_SYMBOLS)], "size": 7},
            "line": {"width": 1.5},
            "hovertemplate": f"m = %{{x}}<br>{up}: %{{y:.4~g}}",
        }
        if column == "most_bases":
            trace["customdata"] = [class_link(s.witness) for s in slices]
        traces.append(trace)
    lines = [dict(zip(trace["x"], trace["y"], strict=True)) for trace in traces]
    rows = [
        Row(
            str(m),
            [f"{line[m]:.{3 if line[m] < 1000 else 9}g}" if m in line else "" for line in lines],
        )
        for m in sorted(set().union(*lines))
    ]
    vertical = axis(up, type="log", dtick=1, tickformat=",~g")
    layout = {"colorway": COLOURS, "xaxis": axis("Experiments, m"), "yaxis": vertical}
    names = [space_name(space["p"], space["n"]) for space in spaces]
    return Chart(
        title,
        f"{up}, for each space and m.",
        {"data": traces, "layout": layout},
        ["m", *names],
        rows,
    )
