"""From one curve of a measured characteristic to the inputs of a fan conversion."""

from collections.abc import Mapping

from blowerlab.studies.inputs import Inputs, in_units
from blowerlab.studies.methods import FAN_CONVERSION
from calculations.characteristic import KAPPA
from calculations.study_results import CharacteristicResult
from calculations.units import Kind, System


def fan_inputs(
    result: CharacteristicResult,
    curve_number: int,
    units: System,
    own: Mapping[Kind, str] | None = None,
) -> Inputs:
    """The target starts as a copy of the baseline, so that only what differs needs typing."""
    curve = result["curves"][curve_number - 1]
    points = [point["on_curve"] for point in result["points"] if point["curve"] == curve_number]
    fan = {
        "diameter": result["impeller_diameter"],
        "speed": curve["speed"],
        "density": curve["density"],
        "barometric_pressure": curve["inlet_total_pressure"],
        "heat_capacity_ratio": KAPPA,
    }
    rows = [
        {
            "flow": point["flow"],
            "total_pressure": point["total_pressure_rise"],
            "velocity_pressure": point["velocity_pressure"],
            "power": point["power"],
        }
        for point in sorted(points, key=lambda point: point["flow"]["value"])
    ]
    inputs = {"baseline": fan, "target": fan, "points": rows}
    return in_units(FAN_CONVERSION, inputs, units, digits=6, own=own)
