"""A result in the units that its inputs were entered in: hp comes back as hp.

The stored result keeps its unit system, for exports and for verifying a report.
"""

from collections.abc import Mapping
from typing import Any

from calculations.results import Result
from calculations.testfile.study import entered_units
from calculations.units import Kind, from_si, is_gauge, to_si

_NAMES = {
    Kind.POWER: "power ideal_power",
    Kind.VOLUME_FLOW: "flow inlet_flow",
    Kind.MASS_FLOW: "mass_flow",
    Kind.PRESSURE_DIFFERENCE: "total_pressure static_pressure velocity_pressure "
    "total_pressure_rise static_pressure_rise",
    Kind.BAROMETRIC_PRESSURE: "barometric_pressure",
    Kind.PRESSURE: "pressure inlet_total_pressure",
    Kind.TEMPERATURE: "temperature total_temperature",
    Kind.LENGTH: "diameter impeller_diameter hub_diameter shroud_diameter outlet_diameter "
    "outlet_width",
    Kind.SPEED: "speed",
    Kind.DENSITY: "density",
    Kind.VELOCITY: "tip_speed blade_speed meridional swirl absolute relative",
    Kind.ANGLE: "relative_angle",
}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}


def in_own_units(result: Result, test_file: Mapping[str, object]) -> Result:
    """Each quantity in the unit of the input of its name, or else of its kind."""
    by_name, by_kind = entered_units(test_file)
    # An impeller's total pressures are absolute, where a fan's are rises.
    kinds = _KINDS | ({"total_pressure": Kind.PRESSURE} if result["method"] == "impeller" else {})

    def converted(value: Any, parent: str, name: str) -> Any:
        if isinstance(value, list):
            return [converted(each, parent, name) for each in value]
        if not isinstance(value, dict):
            return value
        if "unit" not in value:
            return {key: converted(each, name, key) for key, each in value.items()}
        kind = kinds.get(name)
        unit = kind and (by_name.get(f"{parent}.{name}") or by_name.get(name) or by_kind.get(kind))
        if not kind or not unit or is_gauge(unit):
            return value
        number = from_si(to_si(value["value"], value["unit"], kind), unit, kind)
        return {"value": number, "unit": unit, "entered": True}

    return converted(result, "", "")
