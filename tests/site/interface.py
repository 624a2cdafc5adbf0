"""The public interface as plain data, to compare with `released-interface.json`."""

import dataclasses
import inspect
import json
from collections.abc import Mapping, Sequence

from django.core.management import get_commands, load_command_class
from django.urls import get_resolver

import doems
from tests.site.reading import command

APPS = ("doems_site", "bases", "equivclasses")
POINTS = "000 001 011 100 110"
TABLE = "A,B,A_next,B_next\n0,0,0,1\n1,1,1,0\n"
WORKSHEET = "A,B,Yield\n0,0,51.2\n1,0,70.4\n0,1,49.5\n1,1,71.1\n0,0,50.3\n1,1,69.8\n"
QUESTIONS = {
    "classes": {"p": 2, "n": 3, "m": 5},
    "datasets": {"p": 2, "n": 2},
    "bases": {"p": 2, "n": 3, "m": 5},
    "families": {"p": 2, "n": 3, "m": 5},
    "select": {"table": WORKSHEET, "predict": "A=1, B=0", "plan": 1},
    "analyze": {"points": POINTS, "monomials": "x1*x2"},
    "next": {"points": POINTS},
    "design": {"p": 2, "n": 2, "monomials": "x1*x2"},
    "fit": {"table": TABLE, "predict": "01"},
    "infer": {"table": TABLE, "predict": "01", "plan": 1},
    "screen": {"names": "A, B", "count": 2},
}


def parameters(function):
    """Each as its name, its kind, and its default if it has one."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def attributes(thing):
    """Public names, with the parameters of methods, and the operators that are ours."""
    kind = thing if isinstance(thing, type) else type(thing)
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    ours = [vars(base) for base in kind.__mro__ if base.__module__.startswith("doems")]
    names = {*fields, *getattr(thing, "__dict__", ()), *(name for space in ours for name in space)}
    operators = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__", "__lt__"}
    members = {n: getattr(kind, n, None) for n in names if n[0] != "_" or n in operators}
    methods = {name for name, m in members.items() if inspect.isroutine(m) and callable(m)}
    return {n: parameters(m) if n in methods else None for n, m in sorted(members.items())}


def results():
    """An object of each type that callers get without naming it."""
    points = doems.PointSet.parse(POINTS, p=2)
    analysis, following = doems.analyze(points, monomials="x1"), doems.next_experiments(points)
    fit = doems.fit(doems.parse_experiments(TABLE))
    inference = doems.infer(doems.parse_experiments(TABLE))
    selection = doems.select(WORKSHEET.encode())
    return {
        "buchberger_moller()": doems.buchberger_moller(points),
        "fan()": analysis.fan,
        "fan()[0]": analysis.fan[0],
        "PointSet.distance": points.distance,
        "Analysis.interactions": analysis.interactions[0],
        "Analysis.checks": analysis.checks[0],
        "NextExperiments.candidates": following.candidates[0],
        "NextExperiments.completion": following.completion,
        "Designs.designs": doems.design("x1", p=2, n=1).designs[0],
        "Fit.nodes": fit.nodes[0],
        "Fit.nodes.models": fit.nodes[0].models[0],
        "Fit.edges": fit.edges[0],
        "Fit.suggestions": fit.suggestions[0],
        "Inference.nodes": inference.nodes[0],
        "Inference.nodes.rules": inference.nodes[0].rules[0],
        "Inference.edges": inference.edges[0],
        "Inference.validation": inference.validation,
        "Inference.model": inference.model,
        "Selection.terms": selection.terms[0],
        "Selection.models": selection.models[0],
        "Selection.validation": selection.validation,
        "Selection.predict()": selection.predict("A=1, B=0"),
        "Selection.best()": selection.best(),
        "Selection.plan()": selection.plan(1),
        "Selection.plan().experiments": selection.plan(1).experiments[0],
        "Plan.experiments": inference.plan(1).experiments[0],
    }


def python():
    public = {name: getattr(doems, name) for name in doems.__all__}
    # These have no constructor of their own, or one that takes internal types.
    plain = (doems.Monomial, doems.GroebnerBasis, doems.OutOfBudgetError, doems.Experiments)
    plain += (doems.Inference, doems.Plan, doems.Selection)
    calls = {name: parameters(thing) for name, thing in public.items() if thing not in plain}
    classes = {name: thing for name, thing in public.items() if isinstance(thing, type)}
    return {
        "calls": calls,
        "attributes": {name: attributes(thing) for name, thing in (classes | results()).items()},
    }


def flags():
    found = {}
    for name, app in sorted(get_commands().items()):
        if app in APPS:
            actions = load_command_class(app, name).create_parser("doems", name)._actions
            found[name] = sorted(
                f"{flag} {choice}".strip()
                for action in actions
                for flag in action.option_strings or [action.dest]
                for choice in ["", *(action.choices or ())]
            )
    return found


def keys(document, prefix=""):
    if isinstance(document, Mapping):
        for key, value in document.items():
            if not key.isdecimal():
                yield prefix + key
                yield from keys(value, f"{prefix}{key}.")
    elif isinstance(document, Sequence) and not isinstance(document, str):
        for item in document:
            yield from keys(item, prefix)


def _parameters(methods):
    return methods.get("get", {}).get("parameters", [])


def surface(client):
    paths = client.get("/api/v1/openapi.json").json()["paths"]
    answers = {name: client.get(f"/api/v1/{name}", q).json() for name, q in QUESTIONS.items()}
    answers["census"] = json.loads(command("census", "-p2", "-n2", "--format", "json"))
    return python() | {
        "flags": flags(),
        "routes": {
            "pages": sorted(str(route.pattern) for route in get_resolver().url_patterns),
            **{
                path: sorted([*methods, *(p["name"] for p in _parameters(methods))])
                for path, methods in paths.items()
            },
        },
        "keys": {name: sorted(set(keys(answer))) for name, answer in answers.items()},
    }
