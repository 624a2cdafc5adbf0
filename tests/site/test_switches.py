import pytest
from django import forms

import doems_site.urls  # noqa: F401 (it imports every form)
from doems_site.api.openapi import describe
from doems_site.rendering.forms import Form, SwitchField, switch_field


class Lamp(Form):
    lit = switch_field("Lit")


def descendants(parent):
    for child in parent.__subclasses__():
        yield from (child, *descendants(child))


@pytest.mark.parametrize(
    ("words", "meaning"), [("1,yes,on,true, True ", True), ("0,no,off,false,OFF,", False)]
)
def test_a_switch_knows_the_usual_words(words, meaning):
    for word in words.split(","):
        form = Lamp({"lit": word})
        assert form.is_valid()
        assert (form.cleaned_data["lit"], "checked" in str(form["lit"])) == (meaning, meaning)


def test_another_word_gets_a_message_and_is_not_sent_again():
    form = Lamp({"lit": "maybe"})
    assert "“maybe” is neither on nor off" in form.error_text()
    assert "maybe" not in str(form["lit"])
    assert "checked" not in str(form["lit"])


def test_the_api_calls_a_switch_boolean():
    assert describe("GET", Lamp)["parameters"][0]["schema"] == {"type": "boolean"}


def test_every_boolean_parameter_is_a_switch():
    plain = [
        f"{form.__name__}.{name}"
        for form in descendants(forms.Form)
        if form.__module__.startswith("doems_site")
        for name, field in form.base_fields.items()
        if isinstance(field, forms.BooleanField) and not isinstance(field, SwitchField)
    ]
    assert plain == []
