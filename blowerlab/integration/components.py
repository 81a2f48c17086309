"""The named schemas that no serializer gives: quantities, problems, and the test file's parts."""

from typing import Any

from blowerlab.api.openapi.parts import (
    FLAG,
    INTEGER,
    NUMBER,
    QUANTITY,
    QUANTITY_INPUT,
    TEXT,
    Schema,
    choice,
    list_of,
    noted,
    nullable,
    record,
    ref,
    some_of,
)
from blowerlab.api.problems import CODES
from blowerlab.equipment.packages import STATUSES
from calculations.bl300.checklist import ITEMS_BY_ID
from calculations.bl300.quantities import GUARANTEE_QUANTITIES, READING_QUANTITIES
from calculations.testfile import json_schema
from calculations.testfile.fields import quantity_schema
from calculations.testfile.package import Tolerances
from calculations.units import Kind

SPELLINGS = quantity_schema(Kind.POWER)["anyOf"]
# The test file's parts that are also bodies, or parts of bodies, of their own.
SHARED = ("AgreedDeviation", "ChecklistEntry", "ReadingSet", "Tolerance", "Tolerances")

STORED: dict[str, Schema] = {
    "Quantity": record(
        "Unrounded. A pressure's unit says whether it is gauge or absolute.",
        value=NUMBER,
        unit=TEXT,
    ),
    "QuantityInput": {
        "anyOf": SPELLINGS,
        "description": 'Text such as `"14.2 psia"`, or `{"value": 14.2, "unit": "psia"}`.',
    },
    "Guarantee": noted(
        some_of(dict.fromkeys(GUARANTEE_QUANTITIES, QUANTITY)),
        "As it was stated: a gauge pressure stays gauge, and scfm and Nm3/h stay as they are.",
    ),
    "ReadingValues": noted(
        some_of(dict.fromkeys(READING_QUANTITIES, list_of(nullable(QUANTITY)))),
        "Each quantity that was read, with one value for each probe.",
    ),
    "Tolerance": noted(
        some_of(dict.fromkeys(("lower", "upper"), nullable(QUANTITY))),
        "A null side is unbounded, and an omitted side keeps Table 4.",
    ),
    "Tolerances": some_of(dict.fromkeys(Tolerances.model_fields, ref("Tolerance"))),
    "ChecklistEntry": record(
        item=choice(ITEMS_BY_ID),
        status=choice(STATUSES),
        value=noted(nullable(QUANTITY), "The loss, efficiency or power that accounts for it."),
        note=TEXT,
        reproduced=noted(FLAG, "Whether a throttle reproduced the loss on the stand."),
    ),
    "Problem": record(
        "RFC 9457 problem details.",
        type=TEXT,
        title=TEXT,
        status=INTEGER,
        code=noted(choice(CODES), "For a program to act on."),
        detail=noted(TEXT, "For a person to read."),
        errors=list_of(ref("Fault")),
    ),
    "Fault": record(
        field=noted(TEXT, "A path in the body such as `sets.2.speed`, a parameter or a header."),
        detail=TEXT,
    ),
}
STORED["Problem"]["properties"]["existing"] = noted(TEXT, "The record that has the external id.")


def test_file_schemas() -> dict[str, Schema]:
    """The calculation's own schema, under names that cannot clash with the API's records."""
    whole = _tidied(json_schema("{model}"))
    parts = {_name(name): part for name, part in whole.pop("$defs").items()}
    point = parts[_name("GuaranteePoint")]["properties"]
    parts["GuaranteeInput"], point["guarantee"] = point["guarantee"], ref("GuaranteeInput")
    return {"TestFile": noted(whole, "All that is needed to evaluate a test."), **parts}


def _name(model: str) -> str:
    if model in SHARED:
        return f"{model}Input"
    return model if model.endswith("File") else f"File{model}"


def _tidied(schema: Any) -> Any:
    """With the spellings of a quantity named once, and without pydantic's generated titles."""
    if isinstance(schema, list):
        if schema[: len(SPELLINGS)] == SPELLINGS:
            return [QUANTITY_INPUT, *_tidied(schema[len(SPELLINGS) :])]
        return [_tidied(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        return {**schema, **ref(_name(schema["$ref"]))}
    noise = [("title", str), ("default", type(None))]
    kept = {key: _tidied(part) for key, part in schema.items() if (key, type(part)) not in noise}
    return {**kept.pop("anyOf")[0], **kept} if len(kept.get("anyOf", ())) == 1 else kept
