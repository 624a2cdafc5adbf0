"""The workbench's forms. Each turns its fields into one call of the library."""

from abc import abstractmethod
from typing import Any, Generic, TypeVar

from django import forms
from django.http import QueryDict

import doems
from doems import InputError
from doems.algebra import Point, node_names
from doems.limits import check_limits
from doems.reading import check_file_size, experiments_in, sheet_of
from doems.workbench import inputs_to_predict
from doems_site import slots
from doems_site.forms import Form, number_field, text_field
from doems_site.workbench.examples import EXAMPLES, example_text

Result = TypeVar("Result")

_FILE_TYPES = ".csv,.tsv,.txt,.xlsx"
_NAMES_HELP = "Optional, in the order of the levels."


class WorkbenchForm(Form, Generic[Result]):
    main_field: str

    @abstractmethod
    def _call(self, budget: doems.Budget) -> Result: ...

    def answer(self) -> Result | None:
        """The result, or None if the form has errors. The caller holds a slot."""
        if self.is_valid():
            with self.blaming("file" if self.files else self.main_field):
                return slots.in_background(lambda: self._call(slots.site_budget()))
        return None

    def state(self) -> QueryDict:
        """The input as text, for links and buttons that ask the same question again."""
        query = QueryDict(mutable=True)
        query.update({name: str(self.data[name]) for name in self.fields if self.data.get(name)})
        return query


class TableForm(WorkbenchForm[Result]):
    """Experiments come typed into `main_field`, as a file, or as a named example."""

    p = number_field("Levels, p", "A prime. Leave empty for the least that fits.")
    file = forms.FileField(
        label="Or upload a file",
        help_text="CSV, TSV, text or xlsx, up to 2 MB. It replaces the text above.",
        required=False,
        widget=forms.FileInput({"accept": _FILE_TYPES}),
    )
    example = forms.ChoiceField(
        help_text=f"In place of your own data: {', '.join(EXAMPLES)}.",
        choices=list(EXAMPLES.items()),
        required=False,
        widget=forms.HiddenInput,
    )

    def _experiments(self, outputs: str = "") -> doems.Experiments:
        data, field = self.cleaned_data, self.main_field
        if data["file"]:
            check_file_size(data["file"].size)
            sheet = sheet_of(data["file"].read(), data["p"])
        elif not (data[field].strip() or data["example"]):
            raise InputError("Enter your experiments here, or upload a file.")
        else:
            text = data[field] if data[field].strip() else example_text(data["example"])
            sheet = sheet_of(text, data["p"])
        experiments = experiments_in(sheet, data["p"], outputs)
        if data["file"] or data["example"]:
            # A browser cannot be handed a file back, so its cells move into the text box.
            self.data = {**dict(self.data.items()), field: sheet.as_text(), "example": ""}
        return experiments


class PointsForm(TableForm[Result]):
    main_field = "points"
    points = text_field(
        "Experiments",
        "The level of each node in each experiment: as points, or pasted from a spreadsheet.",
        "000 001 011 100 110",
        rows=4,
    )
    names = text_field("Names of the nodes", _NAMES_HELP, "Rkip, Kras, Raf1")


class AnalyzeForm(PointsForm[doems.Analysis]):
    monomials = text_field("Interactions to check", "Optional, separated by commas.", "Rkip*Kras")

    def _call(self, budget: doems.Budget) -> doems.Analysis:
        data = self.cleaned_data
        return doems.analyze(
            self._experiments(), monomials=data["monomials"], names=data["names"], budget=budget
        )


class NextForm(PointsForm[doems.NextExperiments]):
    def _call(self, budget: doems.Budget) -> doems.NextExperiments:
        names = self.cleaned_data["names"]
        return doems.next_experiments(self._experiments(), names=names, budget=budget)


class DesignForm(WorkbenchForm[doems.Designs]):
    main_field = "monomials"
    p = number_field("Levels, p", "A prime: 2 for off and on.", required=True)
    n = number_field("Nodes, n", "Not needed if you name them.")
    names = text_field("Names of the nodes", "Your genes, proteins or drugs.", "Rkip, Kras, Raf1")
    monomials = text_field(
        "Interactions to identify", "Separated by commas; * joins nodes.", "Rkip*Kras, Raf1"
    )
    m = number_field("Experiments in all, m", "Leave empty for the fewest.")
    done = text_field("Experiments already done", "Every design will hold them.", "000 110", rows=2)
    forbidden = text_field(
        "Settings that cannot be run", "Points, or patterns with * for any level.", "1*0", rows=2
    )

    def _call(self, budget: doems.Budget) -> doems.Designs:
        return doems.design(**self.cleaned_data, budget=budget)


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

    def _call(self, budget: doems.Budget) -> doems.Fit:
        data = self.cleaned_data
        experiments = self._experiments(data["outputs"])
        points = experiments.points
        self.inputs_to_predict: list[Point] = inputs_to_predict(data["predict"], points)
        return doems.fit(
            experiments,
            order=data["order"] or None,
            drop_conflicts=data["drop_conflicts"],
            budget=budget,
        )
