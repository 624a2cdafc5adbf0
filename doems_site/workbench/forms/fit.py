"""The form of Fit."""

from django import forms

import doems
from doems.algebra import Point
from doems.workbench import inputs_to_predict
from doems_site.rendering.forms import text_field
from doems_site.workbench.forms.table import TableForm


class FitForm(TableForm[doems.Fit]):
    main_field = "table"
    table = text_field(
        "Measurements",
        "A table with a header. Name outputs like A' or A_next, or give a time column.",
        "A,B,A_next,B_next",
        rows=6,
    )
    outputs = text_field("Outputs", "Optional: the columns to explain, by name.", "Raf1")
    order = text_field(
        "Monomial order", "Optional: lex, grlex, grevlex or weights, for one model only.", "grevlex"
    )
    drop_conflicts = forms.BooleanField(
        label="Drop rows whose outputs conflict",
        help_text="Otherwise the same input with two outputs is an error.",
        required=False,
    )
    predict = text_field("Inputs to predict", "One level for each node, in the table's order.")

    def _call(self) -> doems.Fit:
        data = self.cleaned_data
        experiments = self._experiments(data["outputs"])
        points = experiments.points
        self.inputs_to_predict: list[Point] = inputs_to_predict(data["predict"], points)
        return self.ask(
            doems.fit,
            experiments,
            order=data["order"] or None,
            drop_conflicts=data["drop_conflicts"],
        )
