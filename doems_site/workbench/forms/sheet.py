"""The form of a design's sheet, which is asked for by its points."""

from typing import Any

import doems
from doems.algebra import node_names
from doems.limits import check_limits
from doems_site.rendering.forms import Form, number_field, text_field


class SheetForm(Form):
    p = number_field("Levels, p", required=True)
    points = text_field("Experiments")
    names = text_field("Names of the nodes")

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            with self.blaming("points"):
                data = self.cleaned_data
                self.sheet_points = doems.PointSet.parse(data["points"], data["p"])
                check_limits(data["p"], self.sheet_points.n, self.sheet_points.m)
                self.sheet_names = node_names(data["names"], self.sheet_points.n)
        return self.cleaned_data
