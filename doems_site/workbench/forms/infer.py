"""The forms of Infer, with its plan, and of a first screen."""

from typing import Any

from django import forms

import doems
from doems import InputError
from doems.algebra import Point
from doems.limits import MAX_TEXT
from doems.workbench import MAX_BATCH, edge_text, inputs_to_predict
from doems_site.rendering.forms import Form, number_field, text_field
from doems_site.workbench.forms.base import WorkbenchForm
from doems_site.workbench.forms.measurements import MeasurementsForm

_BATCH, _SCREEN = 4, 12
_PRIOR_MODES = {
    "favoured": "favoured: likelier, if the data agree",
    "required": "required: in every rule",
    "only": "the only edges allowed",
    "forbidden": "forbidden: in no rule",
}


class ConstraintsForm(Form):
    settable = text_field("Nodes that you can set", "Leave empty for all.", "Fgf8, Emx2")
    max_changes = number_field("Most changes at once", "Leave empty for no limit.")
    forbidden = text_field(
        "Settings that cannot be run",
        "By name, with semicolons between settings; or patterns with * for any level.",
        "Fgf8=0, Emx2=0; Sp8=1",
    )

    def _constraints(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in ("settable", "max_changes", "forbidden")}


class InferForm(ConstraintsForm, MeasurementsForm[doems.Inference]):
    prior = text_field(
        "Edges that you know",
        "One a line: A -> B, A activates B or A inhibits B. A line may begin with required, "
        "favoured, forbidden or only.",
        "Fgf8 inhibits Emx2",
        rows=3,
    )
    prior_file = forms.FileField(
        label="Or upload them",
        help_text="SIF, or CSV with a source, a target and perhaps a sign.",
        required=False,
        widget=forms.FileInput({"accept": ".sif,.csv,.tsv,.txt"}),
    )
    prior_mode = forms.ChoiceField(
        label="Those edges are",
        help_text="Unless their own line says otherwise.",
        choices=list(_PRIOR_MODES.items()),
        required=False,
    )
    predict = text_field("Inputs to predict", "One level for each node, in the table's order.")
    plan = number_field("Experiments in the batch", f"From 1 to {MAX_BATCH}; usually {_BATCH}.")
    focus = text_field("What you care about", "Optional: outputs or edges.", "Sp8, Emx2 -> Pax6")

    planning_fields = ("settable", "max_changes", "forbidden", "focus")
    batch: doems.Plan | None = None

    def later_fields(self) -> list[forms.BoundField]:
        """Those that stand beside the results, and need another place if there are none."""
        return [self[name] for name in ("predict", "plan", *self.planning_fields)]

    def _call(self) -> doems.Inference:
        data = self.cleaned_data
        prior = self._prior()
        experiments = self._measurements()
        # As lines, so that no text is taken for the name of a file on the server.
        found = self.ask(
            doems.infer,
            experiments,
            prior.splitlines(),
            prior_mode=data["prior_mode"] or "favoured",
        )
        self.inputs_to_predict: list[Point] = []
        self.predictions: list[dict[str, dict[int, float]]] = []
        with self.blaming("predict"):
            points = inputs_to_predict(data["predict"], found.p, len(found.variables))
            self.predictions = list(map(found.predict, points))
            self.inputs_to_predict = points
        if "plan" in self.data or any(self.data.get(name) for name in self.planning_fields):
            count = _BATCH if data["plan"] is None else data["plan"]
            self.data = {**self.data, "plan": str(count)}
            with self.blaming("plan"):
                focus = data["focus"].splitlines()
                self.batch = self.ask(found.plan, count, **self._constraints(), focus=focus)
        return found

    def _prior(self) -> str:
        """An uploaded list joins the text box, as a browser cannot be handed a file back."""
        if file := self.cleaned_data["prior_file"]:
            try:
                if file.size > MAX_TEXT:
                    raise InputError(f"The file is too large: the limit is {MAX_TEXT:,} bytes.")
                text = edge_text(file.read())
            except InputError as error:
                raise InputError(str(error), "prior_file") from None
            text = "\n".join(filter(None, [self.cleaned_data["prior"].strip(), text]))
            self.data = {**self.data, "prior": text}
            return text
        return str(self.cleaned_data["prior"])


class ScreenForm(ConstraintsForm, WorkbenchForm[doems.Plan]):
    main_field = "names"
    names = text_field("Names of the nodes", "Your genes, proteins or drugs.", "Fgf8, Emx2, Sp8")
    count = number_field("Experiments in the batch", f"From 1 to {MAX_BATCH}; usually {_SCREEN}.")
    p = number_field("Levels, p", "2, 3 or 5. Leave empty for off and on.")
    baseline = text_field(
        "Resting state", "A level for each node; changes count from it. Empty: all off.", "010"
    )

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        if data is not None and not data.get("count"):  # Design's form calls it m
            data = {**dict(data.items()), "count": data.get("m") or str(_SCREEN)}
        super().__init__(data, *args, **kwargs)

    def _call(self) -> doems.Plan:
        data = self.cleaned_data
        options = {"p": 2 if data["p"] is None else data["p"], "baseline": data["baseline"]}
        return self.ask(
            doems.screen, data["names"], data["count"], **self._constraints(), **options
        )
