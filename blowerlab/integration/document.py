"""The whole OpenAPI document."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any

from drf_spectacular.generators import SchemaGenerator

from blowerlab.api.openapi.parts import Schema, name_of
from blowerlab.integration import components, examples
from blowerlab.integration.results import RESULTS


@cache
def openapi() -> dict[str, Any]:
    return SchemaGenerator().get_schema(request=None, public=True)


def complete(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """The generator's last step: add the schemas that it cannot see, and the examples."""
    document = json.loads(json.dumps(result, default=str), object_hook=_without_marks)
    schemas = document["components"]["schemas"]
    for name in examples.REQUESTS.keys() & schemas.keys():
        schemas[name]["additionalProperties"] = False
        schemas[name].pop("description", None)  # the docstring of a base class
    schemas.update(components.STORED, **RESULTS, **components.test_file_schemas())
    known = {**examples.REQUESTS, **examples.responses()}
    for body in _json_bodies(document):
        if example := _example(name_of(body["schema"]), schemas, known):
            body["example"] = example
    return document


def _without_marks(part: dict[str, Any]) -> dict[str, Any]:
    """No schema serves both requests and answers, so `readOnly` would say nothing."""
    return {key: value for key, value in part.items() if key not in ("x-spec-enum-id", "readOnly")}


def _json_bodies(document: dict[str, Any]) -> Iterator[dict[str, Any]]:
    for operations in document["paths"].values():
        for operation in operations.values():
            for part in (operation.get("requestBody", {}), *operation["responses"].values()):
                if body := part.get("content", {}).get("application/json"):
                    yield body


def _example(name: str, schemas: dict[str, Schema], known: dict[str, Any]) -> Any:
    if not name.startswith("Paginated"):
        return known.get(name)
    fields = schemas[name]["properties"]
    row = known[name_of(fields["results"]["items"])]
    return {"results": [row], "next": None} | ({"cursor": row["cursor"]} if "cursor" in row else {})
