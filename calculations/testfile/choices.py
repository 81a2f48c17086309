"""Forgives case and spaces in a test file's choices, so that `Positive displacement` is read."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic.json_schema import JsonSchemaValue


def respelled(value: Any, schema: JsonSchemaValue, parts: Mapping[str, JsonSchemaValue]) -> Any:
    """A copy of some JSON, with each choice as `schema` spells it. `parts` are its `$defs`.

    >>> respelled([" D and D/2", "other"], {"items": {"enum": ["corner", "d_and_d2"]}}, {})
    ['d_and_d2', 'other']
    """
    forms = [form for form in _forms(schema, parts) if form]
    if not forms:
        return value
    if isinstance(value, str):
        choices = [one for form in forms for one in form.get("enum", [form.get("const")])]
        return next((one for one in choices if isinstance(one, str) and alike(one, value)), value)
    if isinstance(value, list):
        items = {"anyOf": [form["items"] for form in forms if "items" in form]}
        return [respelled(item, items, parts) for item in value]
    if isinstance(value, dict):
        fields = {name: one for form in forms for name, one in form.get("properties", {}).items()}
        return {name: respelled(item, fields.get(name, {}), parts) for name, item in value.items()}
    return value


def alike(choice: str, typed: str) -> bool:
    return _letters(choice) == _letters(typed)


def _letters(text: str) -> str:
    return "".join(letter for letter in text.casefold() if letter not in " \t\u00a0_-/")


def _forms(
    schema: JsonSchemaValue, parts: Mapping[str, JsonSchemaValue]
) -> Iterator[JsonSchemaValue]:
    """The schemas that a value may follow."""
    if "$ref" in schema:
        yield from _forms(parts[schema["$ref"].rpartition("/")[2]], parts)
    elif "anyOf" in schema:
        for form in schema["anyOf"]:
            yield from _forms(form, parts)
    else:
        yield schema
