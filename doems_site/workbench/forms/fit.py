"""The form of Fit."""

import doems
from doems.algebra import Point
from doems.workbench import inputs_to_predict
from doems_site.rendering.forms import switch_field, text_field
from doems_site.workbench.forms.measurements import MeasurementsForm


class FitForm(MeasurementsForm[doems.Fit]):
    regulators = text_field(
        "Regulators",
        "Optional: the only nodes that models may use. Give one list for all outputs, or a list "
        "for each output to fit.",
        "Sp8: Fgf8, Emx2; Pax6: Sp8",
    )
    order = text_field(
        "Monomial order", "Optional: lex, grlex, grevlex or weights, for one model only.", "grevlex"
    )
    drop_conflicts = switch_field(
        "Drop rows whose outputs conflict",
        "Otherwise the same input with two outputs is an error. With regulators, the majority "
        "of the rows that agree on them is kept.",
    )
    predict = text_field("Inputs to predict", "One level for each node, in the table's order.")

    def _call(self) -> doems.Fit:
        data = self.cleaned_data
        experiments = self._measurements()
        points = experiments.points
        self.inputs_to_predict: list[Point] = inputs_to_predict(data["predict"], points.p, points.n)
        return self.ask(
            doems.fit,
            experiments,
            regulators=data["regulators"] or None,
            order=data["order"] or None,
            drop_conflicts=data["drop_conflicts"],
        )
