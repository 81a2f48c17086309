"""The test file: one JSON document that holds everything needed to evaluate a test."""

from calculations.testfile.loading import load
from calculations.testfile.methods import METHODS, Evaluation, evaluate, json_schema

FORMAT = "blowerlab/1"

__all__ = ["FORMAT", "METHODS", "Evaluation", "evaluate", "json_schema", "load"]
