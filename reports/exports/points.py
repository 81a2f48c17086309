"""What each method's result gives to the exported table."""

from collections.abc import Iterator
from typing import NamedTuple, assert_never

from calculations.bl300.headline import Headline, point_headline
from calculations.bl300.shapes import PointResult
from calculations.results import Result
from calculations.study_results import CharacteristicResult, FanConversionResult, ImpellerResult
from calculations.units import Expressed

Quantities = dict[str, Expressed]


class ExportedPoint(NamedTuple):
    name: str
    quantities: Quantities  # by column; a column that is missing stays empty
    verdict: str | None = None
    headline: Headline | None = None


def points_of(result: Result) -> list[ExportedPoint]:
    """mypy refuses this function until a new method has its branch."""
    if result["method"] == "bl300":
        return [_guarantee_point(point) for point in result["points"]]
    if result["method"] == "characteristic":
        return _numbered(_sweep_points(result))
    if result["method"] == "fan_conversion":
        return _numbered(_converted_points(result))
    if result["method"] == "impeller":
        return [ExportedPoint("Design", _design_point(result))]
    assert_never(result)


def weighted_power_of(result: Result) -> Quantities:
    """The columns that hold for the whole test, and so are the same in each of its rows."""
    if result["method"] != "bl300" or not (weighted := result.get("weighted_power")):
        return {}
    quantities = {"guaranteed_weighted_power": weighted["guaranteed"]}
    if weighted["corrected"] and weighted["deviation"] is not None:
        quantities["corrected_weighted_power"] = weighted["corrected"]
        quantities["weighted_power_deviation"] = {"value": weighted["deviation"], "unit": "%"}
    return quantities


def _numbered(points: Iterator[Quantities]) -> list[ExportedPoint]:
    return [ExportedPoint(f"Point {number}", point) for number, point in enumerate(points, 1)]


def _guarantee_point(point: PointResult) -> ExportedPoint:
    quantities = {}
    for name in ("flow", "outlet_pressure", "specific_energy", "power"):
        quantities[f"guaranteed_{name}"] = point["guarantee"][name]
        if corrected := point["corrected"]:
            quantities[f"corrected_{name}"] = corrected[name]
    if corrected := point["corrected"]:
        quantities["power_at_guarantee_flow"] = corrected["power_at_guarantee_flow"]
        quantities["isentropic_efficiency"] = corrected["isentropic_efficiency"]
    if deviations := point["deviations"]:
        for judged in ("flow", "outlet_pressure", "specific_energy"):
            quantities[f"{judged}_deviation"] = deviations[judged]
    if weight := point.get("weight"):
        quantities["weight"] = weight
    return ExportedPoint(point["name"], quantities, point["verdict"], point_headline(point))


def _sweep_points(result: CharacteristicResult) -> Iterator[Quantities]:
    for point in result["points"]:
        yield {
            "study_speed": point["speed"],
            "study_flow": point["flow"],
            "study_total_pressure_rise": point["total_pressure_rise"],
            "study_power": point["power"],
            "study_efficiency": point["overall_efficiency"],
        }


def _converted_points(result: FanConversionResult) -> Iterator[Quantities]:
    for point in result["points"]:
        converted = point["converted"]
        yield {
            "study_speed": result["target"]["speed"],
            "study_flow": converted["flow"],
            "study_total_pressure_rise": converted["total_pressure"],
            "study_power": converted["power"],
            "study_efficiency": converted["total_efficiency"],
        }


def _design_point(result: ImpellerResult) -> Quantities:
    return {
        "study_speed": result["speed"],
        "study_flow": result["inlet_flow"],
        "study_power": result["power"],
        "study_efficiency": result["isentropic_efficiency"],
    }
