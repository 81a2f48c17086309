"""The whole OpenAPI document."""

import json
from collections.abc import Iterator, Mapping
from functools import cache

from django.core.exceptions import ImproperlyConfigured
from drf_spectacular.generators import SchemaGenerator

from blowerlab.api.openapi.parts import Schema, name_of
from blowerlab.integration import components, declared, examples
from blowerlab.integration.examples import Example


@cache
def openapi() -> Schema:
    return SchemaGenerator().get_schema(request=None, public=True)


def complete(result: Schema, **_: object) -> Schema:
    """The generator's last step: add the schemas that it cannot see, and the examples."""
    document = json.loads(json.dumps(result, default=str), object_hook=_without_marks)
    schemas = document["components"]["schemas"]
    for name in examples.REQUESTS.keys() & schemas.keys():
        schemas[name]["additionalProperties"] = False
        schemas[name].pop("description", None)  # the docstring of a base class
    for more in (components.STORED, declared.answer_schemas(), declared.test_file_schemas()):
        if clashes := more.keys() & schemas.keys():
            raise ImproperlyConfigured(f"Two schemas have one name: {', '.join(sorted(clashes))}.")
        schemas.update(more)
    known = {**examples.REQUESTS, **examples.responses()}
    for body in _json_bodies(document):
        if example := _example(name_of(body["schema"]), schemas, known):
            body["example"] = example
    return document


def _without_marks(part: Schema) -> Schema:
    """No schema serves both requests and answers, so `readOnly` would say nothing."""
    return {key: value for key, value in part.items() if key not in ("x-spec-enum-id", "readOnly")}


def _json_bodies(document: Schema) -> Iterator[Schema]:
    for operations in document["paths"].values():
        for operation in operations.values():
            for part in (operation.get("requestBody", {}), *operation["responses"].values()):
                if body := part.get("content", {}).get("application/json"):
                    yield body


def _example(name: str, schemas: dict[str, Schema], known: Mapping[str, Example]) -> Example | None:
    if not name.startswith("Paginated"):
        return known.get(name)
    fields = schemas[name]["properties"]
    row = known[name_of(fields["results"]["items"])]
    cursor = {"cursor": row["cursor"]} if "cursor" in row else {}
    return {"results": [row], "next": None, **cursor}
