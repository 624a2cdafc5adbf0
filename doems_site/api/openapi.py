"""The API's description, taken from the forms that check its parameters."""

from typing import Any

from django import forms
from ninja.openapi.docs import Swagger

_RESPONSES = {
    200: {
        "description": "The answer",
        "content": {"application/json": {"schema": {"type": "object"}}},
    },
    400: {"description": "Bad input: `errors` holds the messages for each field"},
    503: {"description": "Every slot for heavy work is taken: see Retry-After"},
}


# The validator's badge would send the address of this site to another host.
DOCS = Swagger({"validatorUrl": None, "deepLinking": False, "tryItOutEnabled": True})
DOCS.template = "api_docs.html"


def _schema(field: forms.Field) -> dict[str, Any]:
    if isinstance(field, forms.FileField):
        return {"type": "string", "format": "binary"}
    if isinstance(field, forms.BooleanField):
        return {"type": "boolean"}
    return {"type": "integer" if type(field) is forms.IntegerField else "string"}


def _meaning(field: forms.Field) -> str:
    return f"{f'{field.label}. ' if field.label else ''}{field.help_text}"


def describe(method: str, *form_classes: type[forms.Form]) -> dict[str, Any]:
    fields = {name: field for form in form_classes for name, field in form.base_fields.items()}
    textual = {name: f for name, f in fields.items() if not isinstance(f, forms.FileField)}
    if method == "GET":
        parameters = [
            {
                "name": name,
                "in": "query",
                "required": field.required,
                "description": _meaning(field),
                "schema": _schema(field),
            }
            for name, field in textual.items()
        ]
        return {"parameters": parameters, "responses": _RESPONSES}
    content = {"multipart/form-data": _body(fields), "application/json": _body(textual)}
    return {"requestBody": {"content": content}, "responses": _RESPONSES}


def _body(fields: dict[str, forms.Field]) -> dict[str, Any]:
    properties = {
        name: {**_schema(field), "description": _meaning(field), "example": ""}
        for name, field in fields.items()
    }
    required = [name for name, field in fields.items() if field.required]
    return {"schema": {"type": "object", "properties": properties, "required": required}}
