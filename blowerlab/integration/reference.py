"""The OpenAPI document, arranged for reading. Drawn on the server, the page needs no script."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString

from blowerlab.api.openapi.parts import Schema, name_of
from blowerlab.integration.document import openapi

METHODS = ("get", "post", "patch", "delete")
WORDS = {"string": "text", "boolean": "true or false", "integer": "whole number", "binary": "file"}
BOUNDS = {
    "maxLength": "At most {:,} characters.",
    "maxItems": "At most {:,} items.",
    "maximum": "At most {:,}.",
    "default": "Default: `{}`.",
}


@cache
def contents() -> dict[str, object]:
    document = openapi()
    groups = defaultdict(list)
    for path, operations in document["paths"].items():
        for method in sorted(operations, key=METHODS.index):
            operation = operations[method]
            groups[operation["tags"][0]].append(_operation(method.upper(), path, operation))
    schemas = document["components"]["schemas"]
    return {
        "description": prose(document["info"]["description"]),
        "groups": list(groups.items()),
        "schemas": [_schema(name, schemas[name]) for name in sorted(schemas)],
    }


def prose(text: str) -> SafeString:
    return SafeString(re.sub(r"`([^`]+)`", r"<code>\1</code>", escape(text)))


def _operation(method: str, path: str, operation: Schema) -> dict[str, object]:
    parameters = [one for one in operation.get("parameters", []) if one["in"] != "path"]
    return {
        "id": operation["operationId"],
        "method": method,
        "path": path,
        "summary": operation["summary"],
        "description": prose(operation.get("description", "")),
        "parameters": [
            _field(one["name"], {**one["schema"], **one}, one.get("required", False))
            | {"is_header": one["in"] == "header"}
            for one in parameters
        ],
        "request": _body(operation.get("requestBody", {})),
        "responses": [
            {"status": status, "description": prose(response["description"]), **_body(response)}
            for status, response in sorted(operation["responses"].items())
        ],
    }


def _body(part: Schema) -> dict[str, object]:
    content = part.get("content", {})
    if body := content.get("application/json"):
        example = json.dumps(body["example"], indent=2, ensure_ascii=False)
        return {"type": _type(body["schema"]), "example": example}
    files = [media_type for media_type in content if "json" not in media_type]
    return {"type": ", ".join(files)} if files else {}


def _schema(name: str, schema: Schema) -> dict[str, object]:
    required = schema.get("required", ())
    fields = [_field(n, part, n in required) for n, part in schema.get("properties", {}).items()]
    description = prose(schema.get("description", ""))
    return {"name": name, "description": description, "fields": fields, "type": _type(schema)}


def _field(name: str, schema: Schema, required: bool) -> dict[str, object]:
    stated = {key: value for part in _parts(schema) for key, value in part.items()}
    notes = [stated.get("description", "")]
    for key, text in BOUNDS.items():
        if key in stated:
            notes.append(text.format(json.dumps(stated[key]) if key == "default" else stated[key]))
    notes_text = prose(" ".join(notes).strip())
    return {"name": name, "type": _type(schema), "required": required, "notes": notes_text}


def _parts(schema: Schema) -> Iterator[Schema]:
    """The schema's alternatives, however deeply nested, and last the schema itself."""
    for part in _alternatives(schema):
        yield from _parts(part)
    yield schema


def _alternatives(schema: Schema) -> list[Schema]:
    return schema.get("anyOf") or schema.get("oneOf") or schema.get("allOf") or []


def _type(schema: Schema) -> SafeString:
    if name := name_of(schema):
        return format_html('<a href="#schema-{0}">{0}</a>', name)
    if values := schema.get("enum") or ([schema["const"]] if "const" in schema else []):
        words = ("null" if value is None else value for value in values)
        return format_html_join(", ", "<code>{}</code>", ((word,) for word in words))
    if parts := _alternatives(schema):
        return format_html_join(" or ", "{}", ((one,) for one in dict.fromkeys(map(_type, parts))))
    if schema.get("type") == "array":
        return format_html("list of {}", _type(schema["items"]))
    types = schema["type"] if isinstance(schema["type"], list) else [schema["type"]]
    named = (str(schema.get("format", one) if one == "string" else one) for one in types)
    return escape(" or ".join(WORDS.get(one, one) for one in named))
