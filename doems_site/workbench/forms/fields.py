"""The form field of a declared option."""

from django import forms

from doems.option import Option
from doems_site.rendering.forms import number_field, switch_field, text_field


def field_for(option: Option) -> forms.Field:
    field = _visible_field(option)
    if option.hidden:
        field.widget = forms.HiddenInput()
    return field


def _visible_field(option: Option) -> forms.Field:
    match option.kind:
        case "text":
            return text_field(option.label, option.help, example=option.example, rows=option.rows)
        case "number":
            return number_field(option.label, option.help)
        case "switch" | "guess":
            return switch_field(option.label, option.help)
        case "choice":
            *others, last = option.choices
            return forms.ChoiceField(
                label=option.label,
                help_text=option.help,
                choices=list(option.choices.items()),
                error_messages={"invalid_choice": f"Use {', '.join(others)} or {last}."},
                required=False,
            )
        case "file":
            return forms.FileField(
                label=option.label,
                help_text=option.help,
                required=False,
                widget=forms.FileInput({"accept": ",".join(option.file_types)}),
            )
