from typing import Literal

from blowerlab.core.charts import Chart, Series
from blowerlab.core.templatetags.ui import quantity
from blowerlab.studies.display.parts import Display, Table, Values, pairs, table
from calculations.study_results import CharacteristicResult, CurveResult, SweepPointResult

RISE, POWER, OVERALL = "Stagnation pressure rise", "Brake power", "Overall efficiency"
Column = Literal[
    "speed",
    "flow",
    "mass_flow",
    "total_pressure_rise",
    "ideal_power",
    "power",
    "overall_efficiency",
    "thermodynamic_efficiency",
    "density_change",
]
COLUMNS: dict[Column, str] = {
    "speed": "Speed",
    "flow": "Flow",
    "mass_flow": "Mass flow",
    "total_pressure_rise": RISE,
    "ideal_power": "Ideal power",
    "power": POWER,
    "overall_efficiency": OVERALL,
    "thermodynamic_efficiency": "Thermo\N{SOFT HYPHEN}dynamic efficiency",
    "density_change": "Density change",
}


def display(result: CharacteristicResult) -> Display:
    charts = _charts(result, "on_curve", "Flow")
    if len(result["curves"]) > 1:
        charts += _charts(result, "overlaid", f"Flow at {speed_of(result['curves'][-1])}")
    return Display(summary=_best_points(result), charts=charts, tables=[_points(result["points"])])


def speed_of(curve: CurveResult) -> str:
    speed = curve["speed"]
    return f"{speed['value']:.0f} rpm" if speed["unit"] == "rpm" else quantity(speed, 4)


def _best_points(result: CharacteristicResult) -> Table | None:
    found = [(curve, curve["best"]) for curve in result["curves"] if curve["best"]]
    if not found:
        return None
    best = [point for _, point in found]
    return table(
        "Best-efficiency points",
        "Speed",
        [f"{speed_of(curve)}, point {point['point']}" for curve, point in found],
        [
            Values.listing("Flow", (each["flow"] for each in best)),
            Values.listing(RISE, (each["total_pressure_rise"] for each in best)),
            Values.listing(POWER, (each["power"] for each in best)),
            Values.listing(OVERALL, (each["overall_efficiency"] for each in best)),
        ],
    )


def _points(points: list[SweepPointResult]) -> Table:
    compressible = [point["form"] == "compressible" for point in points]
    return table(
        "Points as measured",
        "Point",
        [f"{number}*" if marked else number for number, marked in enumerate(compressible, 1)],
        [Values.listing(label, (each[name] for each in points)) for name, label in COLUMNS.items()],
        note="* In the compressible form." if any(compressible) else "",
    )


def _charts(
    result: CharacteristicResult, key: Literal["on_curve", "overlaid"], flow_label: str
) -> list[Chart]:
    points, curves = result["points"], result["curves"]
    scaled = [point[key] for point in points]
    flow = Values.listing(flow_label, (each["flow"] for each in scaled))
    quantities = [
        Values.listing(RISE, (each["total_pressure_rise"] for each in scaled)),
        Values.listing(POWER, (each["power"] for each in scaled)),
        Values.listing(OVERALL, (each["overall_efficiency"] for each in points)),
    ]
    overlaid = key == "overlaid"
    thermodynamic = [point["thermodynamic_efficiency"] for point in points]
    if not overlaid and any(thermodynamic):
        quantities.append(Values.listing("Thermodynamic efficiency", thermodynamic))
    members = [
        (speed_of(curve), [place for place, point in enumerate(points) if point["curve"] == number])
        for number, curve in enumerate(curves, 1)
    ]
    best = [curve["best"]["point"] - 1 for curve in curves if curve["best"]]
    charts = []
    for values in quantities:
        series = [Series(speed, pairs(flow, values, places)) for speed, places in members]
        if best and not overlaid:
            series.append(Series("Best point", pairs(flow, values, best), line=False, dashed=True))
        title = f"{values.label}, " + ("overlaid by the fan laws" if overlaid else "at each speed")
        charts.append(Chart(title, flow.axis, values.axis, series))
    return charts
