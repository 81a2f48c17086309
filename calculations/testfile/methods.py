"""Hands a test file to the method that it names."""

import operator
from functools import reduce
from importlib import import_module
from typing import Any, Protocol

from pydantic import TypeAdapter

from calculations.errors import InputError, Problem
from calculations.units import System

# Each module has a pydantic model `Document`, and `evaluate(document: dict) -> Evaluation`.
METHODS = {
    "bl300": "calculations.testfile.bl300",
    "characteristic": "calculations.testfile.characteristic",
    "fan_conversion": "calculations.testfile.fan",
    "impeller": "calculations.testfile.impeller",
}


class Evaluation(Protocol):
    def result(self, units: System = "si") -> dict[str, Any]:
        """The result, unrounded and ready for JSON."""

    def working(self, units: System = "si") -> list[dict[str, str]]:
        """The calculation as a list of steps; see `calculations.working.Step`."""

    def uncertainty(self, units: System = "si") -> list[dict[str, Any]]:
        """An uncertainty budget per point; empty for a method that has none."""


def evaluate(document: dict[str, Any]) -> Evaluation:
    """Evaluate a test file, or raise `InputError` with every fault in it."""
    if not isinstance(document, dict):
        raise InputError([Problem((), "A test file is one JSON object, in braces.")])
    method = document.get("method")
    if not isinstance(method, str) or method not in METHODS:
        raise InputError([Problem(("method",), f"Name the method: {', '.join(METHODS)}.")])
    evaluation: Evaluation = import_module(METHODS[method]).evaluate(document)
    return evaluation


def json_schema(ref_template: str = "#/$defs/{model}") -> dict[str, Any]:
    """The JSON Schema of a test file of any method, with its parts under `$defs`."""
    documents = (import_module(module).Document for module in METHODS.values())
    return TypeAdapter(reduce(operator.or_, documents)).json_schema(ref_template=ref_template)
