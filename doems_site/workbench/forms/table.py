"""What the forms that read a user's table share."""

from typing import TypeVar

from django import forms

import doems
from doems import InputError
from doems.reading import check_file_size, checked_options, experiments_in, reading_of, sheet_of
from doems_site.rendering.forms import number_field
from doems_site.workbench.examples import EXAMPLES, example_text
from doems_site.workbench.forms.base import WorkbenchForm

Result = TypeVar("Result")

_FILE_TYPES = ".csv,.tsv,.txt,.xlsx"


class TableForm(WorkbenchForm[Result]):
    """Experiments come typed into `main_field`, as a file, or as a named example."""

    p = number_field("Levels, p", "A prime. Leave empty for the least that fits.")
    file = forms.FileField(
        label="Or upload a file",
        help_text="CSV, TSV, text or xlsx, up to 20 MB. It replaces the text above.",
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
        options = checked_options(data["p"], outputs=outputs)
        if data["file"]:
            check_file_size(data["file"].size)
            sheet = sheet_of(data["file"].read(), options)
        elif not (data[field].strip() or data["example"]):
            raise InputError("Enter your experiments here, or upload a file.")
        else:
            text = data[field] if data[field].strip() else example_text(data["example"])
            sheet = sheet_of(text, options)
        experiments = experiments_in(reading_of(sheet, options))
        if data["file"] or data["example"]:
            # A browser cannot be handed a file back, so its cells move into the text box.
            self.data = {**dict(self.data.items()), field: sheet.as_text(), "example": ""}
        return experiments
