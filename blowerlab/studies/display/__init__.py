"""A study's result as figures, charts and tables: the same on its page and in its report."""

from blowerlab.studies.display import characteristic, fan, impeller
from blowerlab.studies.display.parts import Display
from calculations.results import Result


def display_of(result: Result) -> Display:
    if result["method"] == "characteristic":
        return characteristic.display(result)
    if result["method"] == "fan_conversion":
        return fan.display(result)
    if result["method"] == "impeller":
        return impeller.display(result)
    raise KeyError(result["method"])
