"""The forms of Infer, with its plan, and of a first screen."""

from typing import Any

from django import forms

import doems
from doems.algebra import Point, join_names, split_names
from doems.arguments import inputs_to_predict
from doems.networks import MAX_BATCH, node_names
from doems_site.rendering.forms import Form, number_field, switch_field, text_field
from doems_site.workbench.forms.base import WorkbenchForm
from doems_site.workbench.forms.measurements import MeasurementsForm
from doems_site.workbench.forms.picks import holds_in, with_picks_joined
from doems_site.workbench.forms.priors import PriorForm, nodes_for_prior

_BATCH, _SCREEN = 4, 12


class ConstraintsForm(Form):
    settable = text_field("Nodes that you can set", "Leave empty for all.", "Fgf8, Emx2")
    max_changes = number_field(
        "Most changes at once", "If empty: 2 holds for steady states, else no limit."
    )
    forbidden = text_field(
        "Settings that cannot be run",
        "By name, with semicolons between settings; or patterns with * for any level.",
        "Fgf8=0, Emx2=0; Sp8=1",
    )
    # A page with a result offers these as lists.
    later: tuple[str, ...]

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(with_picks_joined(data), *args, **kwargs)

    def later_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.later]

    def _constraints(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("settable", "max_changes", "forbidden")}


class InferForm(ConstraintsForm, PriorForm, MeasurementsForm[doems.Inference]):
    hold = text_field("Nodes to hold", "What if these were held at these levels?", "Ana=0, EGF=1")
    predict = text_field("Inputs to predict", "One level for each node, in the table's order.")
    plan = number_field("Experiments in the batch", f"From 1 to {MAX_BATCH}; usually {_BATCH}.")
    focus = text_field("What you care about", "Optional: outputs or edges.", "Sp8, Emx2 -> Pax6")

    planning_fields = ("settable", "max_changes", "forbidden", "focus")
    later = ("hold", "predict", "plan", *planning_fields)
    batch: doems.Plan | None = None
    simulation: doems.Simulation | None = None

    def _call(self) -> doems.Inference:
        data = self.cleaned_data
        self._prior()  # before the table, which may be refused
        self.experiments = self._measurements()
        prior = self._prior(*nodes_for_prior(self.experiments))
        found = self.ask(doems.infer, self.experiments, prior, prior_mode=self._prior_mode())
        self.inputs_to_predict: list[Point] = []
        self.predictions: list[dict[str, dict[int, float]]] = []
        with self.blaming("predict"):
            points = inputs_to_predict(data["predict"], found.p, len(found.variables))
            self.predictions = list(map(found.predict, points))
            self.inputs_to_predict = points
        if data["hold"]:
            with self.blaming("hold", whatever_it_names=True):
                self.simulation = self.ask(found.simulate, holds_in(data["hold"]))
        is_asked = "plan" in self.data or any(map(self.data.get, self.planning_fields))
        if is_asked or (self.shown_as_page and self.data.get("format") in (None, "csv")):
            count = _BATCH if data["plan"] is None else data["plan"]
            self.data = {**self.data, "plan": str(count)}
            with self.blaming("plan"):
                focus = data["focus"].splitlines()
                self.batch = self.ask(found.plan, count, **self._constraints(), focus=focus)
        return found


class ScreenForm(ConstraintsForm, PriorForm, WorkbenchForm[doems.Plan]):
    main_field = "names"
    names = text_field(
        "Names of the nodes",
        "Your genes, proteins or drugs. Leave empty for those of your prior.",
        "Fgf8, Emx2, Sp8",
    )
    count = number_field("Experiments in the batch", f"From 1 to {MAX_BATCH}; usually {_SCREEN}.")
    p = number_field("Levels, p", "2, 3 or 5. Leave empty for off and on.")
    steady = switch_field(
        "I hold a few nodes, and measure where the rest settle",
        "Otherwise every node is set, and measured one step later.",
    )
    treatments = text_field("Treatments", "The nodes that you add, and nothing regulates.", "EGF")
    baseline = text_field(
        "Resting state", "A level for each node; changes count from it. Empty: all off.", "010"
    )

    later = ("treatments", "baseline", "settable", "max_changes", "forbidden")

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        if (data := with_picks_joined(data)) is not None:
            data = dict(data.items())
            data["count"] = data.get("count") or data.get("m") or str(_SCREEN)  # Design says m
        super().__init__(data, *args, **kwargs)

    def _call(self) -> doems.Plan:
        data = self.cleaned_data
        named = tuple(split_names(data["names"]))
        prior = self._prior(named, named)
        if data["prior_file"]:
            raise doems.InputError("Name the nodes to take from so long a prior.", "names")
        if not named and prior:
            data["names"] = join_names(node_names(prior))
            self.data = {**self.data, "names": data["names"]}
        return self.ask(
            doems.screen,
            data["names"],
            data["count"],
            **self._constraints(),
            p=2 if data["p"] is None else data["p"],
            baseline=data["baseline"],
            prior=prior or None,
            prior_mode=self._prior_mode(),
            steady=data["steady"],
            treatments=data["treatments"] or None,
        )
