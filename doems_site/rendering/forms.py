"""What our forms share. The library does the checking; a form says where its message goes."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS

from doems import InputError, OutOfBudgetError
from doems.errors import excerpt
from doems_site.environment import switch


def text_field(
    label: str, help_text: str = "", example: str = "", rows: int = 0
) -> forms.CharField:
    attributes: dict[str, Any] = {"spellcheck": "false", "autocapitalize": "off"}
    if example:
        attributes["placeholder"] = f"e.g. {example}"
    widget = forms.Textarea({**attributes, "rows": rows}) if rows else forms.TextInput(attributes)
    # A table keeps its leading blank rows and cells, so that messages count as the user does.
    return forms.CharField(
        label=label, help_text=help_text, required=False, widget=widget, strip=not rows
    )


def number_field(label: str, help_text: str = "", required: bool = False) -> forms.IntegerField:
    return forms.IntegerField(
        label=label,
        help_text=help_text,
        required=required,
        # Text, because a browser's number box discards what it cannot read.
        widget=forms.TextInput({"inputmode": "numeric"}),
        min_value=-(10**9),
        max_value=10**9,
    )


class _Switch(forms.CheckboxInput):
    """Django's own checkbox takes every word but "false" for on."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        """True or False, or the word itself if it is neither."""
        text = str(data.get(name) or "")
        return text if (value := switch(text)) is None else value

    def format_value(self, value: Any) -> None:
        """No value attribute, so that a ticked box never sends a refused word again."""


class SwitchField(forms.BooleanField):
    widget = _Switch(check_test=lambda value: value is True)

    def to_python(self, value: Any) -> bool:
        if isinstance(value, str):
            raise forms.ValidationError(
                f"{excerpt(value)} is neither on nor off. Use 1, yes, on or true; "
                "or 0, no, off or false."
            )
        return bool(value)


def switch_field(label: str, help_text: str = "") -> SwitchField:
    return SwitchField(label=label, help_text=help_text, required=False)


class Form(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""

    @contextmanager
    def blaming(self, field: str | None, *, whatever_it_names: bool = False) -> Iterator[None]:
        """Show a failure beside the field that it names, or else beside this one."""
        try:
            yield
        except InputError as error:
            named = error.field in self.fields and not whatever_it_names
            self.add_error(error.field if named else field, str(error))
        except OutOfBudgetError as error:
            self.add_error(field, str(error))

    def error_text(self) -> str:
        return "\n".join(
            f"{'' if field == NON_FIELD_ERRORS else f'{field}: '}{message}"
            for field, messages in self.errors.items()
            for message in messages
        )
