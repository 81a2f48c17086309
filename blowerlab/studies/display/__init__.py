"""A study's result as figures, charts and tables: the same on its page and in its report."""

from typing import Any

from blowerlab.studies.display import characteristic, fan, impeller
from blowerlab.studies.display.parts import Display

_DISPLAYS = {
    "characteristic": characteristic.display,
    "fan_conversion": fan.display,
    "impeller": impeller.display,
}


def display_of(result: dict[str, Any]) -> Display:
    return _DISPLAYS[result["method"]](result)
