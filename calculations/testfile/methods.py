"""Hands a test file to the method that it names."""

import operator
from collections.abc import Callable, Mapping
from functools import cache, reduce
from importlib import import_module
from types import ModuleType
from typing import Any, Protocol

from pydantic import TypeAdapter
from pydantic.json_schema import JsonSchemaValue

from calculations import methods
from calculations.bl300.shapes import PointBudget
from calculations.errors import InputError, Problem
from calculations.results import Result
from calculations.testfile.choices import alike, respelled
from calculations.units import System
from calculations.working import WorkedStep

METHODS = {name: method.module for name, method in methods.METHODS.items()}


class Evaluation(Protocol):
    def result(self, units: System = "si") -> Result:
        """The result, unrounded and ready for JSON."""

    def working(self, units: System = "si") -> list[WorkedStep]:
        """The calculation as a list of steps."""

    def uncertainty(self, units: System = "si") -> list[PointBudget]:
        """An uncertainty budget per point; empty for a method that has none."""


def evaluate(document: Mapping[str, object], rules: int | None = None) -> Evaluation:
    """Evaluate a test file, or raise `InputError` with every fault in it.

    `rules` names an edition, and overrides the file's own.
    """
    if not isinstance(document, dict):
        raise InputError([Problem((), "A test file is one JSON object, in braces.")])
    run: Callable[[Mapping[str, object]], Evaluation] = _module_of(document).evaluate
    if rules is not None:
        document = {**document, "rules": rules}
    try:
        return run(document)
    except InputError:
        # Most files spell their choices right, and so are spared this second reading.
        if (tidy := with_choices_spelled(document)) == document:
            raise
    return run(tidy)


def with_choices_spelled(document: Mapping[str, object]) -> dict[str, Any]:
    """A test file with its choices in their own spelling, whatever their case and spaces."""
    schema = _schema_of(_module_of(document))
    tidy: dict[str, Any] = respelled(document, schema, schema.get("$defs", {}))
    return tidy


def _module_of(document: Mapping[str, object]) -> ModuleType:
    method = document.get("method")
    for name, module in METHODS.items():
        if isinstance(method, str) and (name == method or alike(name, method)):
            return import_module(module)
    raise InputError([Problem(("method",), f"Name the method: {', '.join(METHODS)}.")])


@cache
def _schema_of(module: ModuleType) -> JsonSchemaValue:
    return TypeAdapter(module.Document).json_schema()


def json_schema(ref_template: str = "#/$defs/{model}") -> JsonSchemaValue:
    """The JSON Schema of a test file of any method, with its parts under `$defs`."""
    documents = (import_module(module).Document for module in METHODS.values())
    return TypeAdapter(reduce(operator.or_, documents)).json_schema(ref_template=ref_template)
