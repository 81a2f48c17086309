"""Hands a test file to the method that it names."""

import operator
from collections.abc import Mapping
from functools import reduce
from importlib import import_module
from typing import Protocol

from pydantic import TypeAdapter
from pydantic.json_schema import JsonSchemaValue

from calculations import methods
from calculations.bl300.shapes import PointBudget
from calculations.errors import InputError, Problem
from calculations.results import Result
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
    method = document.get("method")
    if not isinstance(method, str) or method not in METHODS:
        raise InputError([Problem(("method",), f"Name the method: {', '.join(METHODS)}.")])
    if rules is not None:
        document = {**document, "rules": rules}
    evaluation: Evaluation = import_module(METHODS[method]).evaluate(document)
    return evaluation


def json_schema(ref_template: str = "#/$defs/{model}") -> JsonSchemaValue:
    """The JSON Schema of a test file of any method, with its parts under `$defs`."""
    documents = (import_module(module).Document for module in METHODS.values())
    return TypeAdapter(reduce(operator.or_, documents)).json_schema(ref_template=ref_template)
