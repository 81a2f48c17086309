"""A study's result as figures, charts and tables: the same on its page and in its report."""

from collections.abc import Mapping

from blowerlab.studies.display import characteristic, fan, impeller
from blowerlab.studies.display.own_units import in_own_units
from blowerlab.studies.display.parts import Display
from calculations.results import Result


def display_of(result: Result, test_file: Mapping[str, object] | None = None) -> Display:
    """With the study's test file, each quantity has the unit that it was entered in."""
    if test_file:
        result = in_own_units(result, test_file)
    if result["method"] == "characteristic":
        return characteristic.display(result)
    if result["method"] == "fan_conversion":
        return fan.display(result)
    if result["method"] == "impeller":
        return impeller.display(result)
    raise KeyError(result["method"])
