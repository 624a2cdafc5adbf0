"""The form of Fit."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.http import QueryDict

import doems
from doems.algebra import Point
from doems.arguments import inputs_to_predict
from doems.limits import MAX_KEPT_CELLS
from doems.reading import records_in
from doems_site.rendering.forms import switch_field, text_field
from doems_site.serving import slots
from doems_site.workbench.forms.infer import InferForm
from doems_site.workbench.forms.measurements import MeasurementsForm
from doems_site.workbench.forms.picks import with_picks_joined
from doems_site.workbench.forms.priors import joined_prior, nodes_for_prior

# Infer's fields. Fit has no use for them, but hands them back with the data.
_CARRIED = ("prior", "prior_mode", *InferForm.planning_fields)
# The shares of the site's time that go on drawing the page, and on reading the largest table.
_DRAWING, _READING = 0.05, 0.45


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

    experiments: doems.Experiments | None = None

    def __init__(self, data: Any = None, *args: Any, **kwargs: Any) -> None:
        super().__init__(with_picks_joined(data), *args, **kwargs)

    def _call(self) -> doems.Fit:
        data = self.cleaned_data
        self.experiments = experiments = self._measurements()
        p, n = records_in(experiments).p, len(experiments.names)
        self.inputs_to_predict: list[Point] = inputs_to_predict(data["predict"], p, n)
        return self.ask(
            doems.fit,
            experiments,
            regulators=data["regulators"] or None,
            order=data["order"] or None,
            drop_conflicts=data["drop_conflicts"],
            budget=_budget_for(experiments),
        )

    @cached_property
    def carried(self) -> dict[str, str]:
        """What the user told Infer. A list of edges that came as a file goes on as text."""
        values = {name: str(self.data.get(name, "")) for name in _CARRIED}
        if file := self.files.get("prior_file"):
            nodes = nodes_for_prior(self.experiments) if self.experiments else ()
            with suppress(doems.InputError):  # Infer would refuse it too
                mode = values["prior_mode"] or "favoured"
                values["prior"] = (
                    joined_prior(values["prior"], file, mode, *nodes) or values["prior"]
                )
        return {name: value for name, value in values.items() if value}

    def state(self) -> QueryDict:
        state = super().state()
        state.update(self.carried)
        return state


def _budget_for(experiments: doems.Experiments) -> doems.Budget:
    """By the table's size, not by the clock: a kept result is found by its budget too."""
    records, whole = records_in(experiments), slots.site_budget()
    cells = len(records.rows) * (len(records.names) + len(records.outputs))
    reading = _READING * min(1, cells / MAX_KEPT_CELLS)
    return replace(whole, seconds=whole.seconds * (1 - _DRAWING - reading))
