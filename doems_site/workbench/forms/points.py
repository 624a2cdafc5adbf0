"""The forms that start from a data set: Analyze and Next."""

from typing import TypeVar

import doems
from doems_site.rendering.forms import text_field
from doems_site.workbench.forms.table import TableForm

Result = TypeVar("Result")


class PointsForm(TableForm[Result]):
    main_field = "points"
    points = text_field(
        "Experiments",
        "The level of each node in each experiment: as points, or pasted from a spreadsheet.",
        "000 001 011 100 110",
        rows=4,
    )
    names = text_field(
        "Names of the nodes", "Optional, in the order of the levels.", "Rkip, Kras, Raf1"
    )


class AnalyzeForm(PointsForm[doems.Analysis]):
    monomials = text_field("Interactions to check", "Optional, separated by commas.", "Rkip*Kras")

    def _call(self) -> doems.Analysis:
        data = self.cleaned_data
        return self.ask(
            doems.analyze, self._experiments(), monomials=data["monomials"], names=data["names"]
        )


class NextForm(PointsForm[doems.NextExperiments]):
    def _call(self) -> doems.NextExperiments:
        names = self.cleaned_data["names"]
        return self.ask(doems.next_experiments, self._experiments(), names=names)
