"""JSON Schema for the parts of bodies that no serializer spells out."""

from collections.abc import Iterable
from typing import Any

from drf_spectacular.utils import OpenApiParameter

Schema = dict[str, Any]  # or any other part of the OpenAPI document

TEXT: Schema = {"type": "string"}
NUMBER: Schema = {"type": "number"}
INTEGER: Schema = {"type": "integer"}
FLAG: Schema = {"type": "boolean"}
BINARY: Schema = {"type": "string", "format": "binary"}


def ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def name_of(schema: Schema) -> str:
    """The name that a reference points to; empty for any other schema."""
    return schema.get("$ref", "").rpartition("/")[2]


def nullable(schema: Schema) -> Schema:
    return {"anyOf": [schema, {"type": "null"}]}


def list_of(schema: Schema) -> Schema:
    return {"type": "array", "items": schema}


def choice(values: Iterable[str]) -> Schema:
    return {"type": "string", "enum": list(values)}


def noted(schema: Schema, description: str) -> Schema:
    return {**schema, "description": description}


def record(description: str = "", /, **fields: Schema) -> Schema:
    """An object that always has these fields, and may have more."""
    schema = {"type": "object", "properties": fields, "required": list(fields)}
    return noted(schema, description) if description else schema


def some_of(fields: dict[str, Schema]) -> Schema:
    """An object that has only those of these fields that were stated."""
    return {"type": "object", "properties": fields}


def json_of(schema: Schema) -> dict[str, Schema]:
    return {"application/json": schema}


QUANTITY = ref("Quantity")
QUANTITY_INPUT = ref("QuantityInput")
RESULT = ref("Result")
TEST_FILE = ref("TestFile")

IF_MATCH = OpenApiParameter(
    "If-Match",
    location="header",
    description="The ETag that was last read. If the record has changed since, the answer is 412.",
)
