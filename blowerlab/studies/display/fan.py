from typing import Literal

from blowerlab.core.charts import Chart, Series
from blowerlab.core.templatetags.ui import number, quantity
from blowerlab.studies.display.parts import Display, Table, Values, pairs, table
from calculations.study_results import FanConversionResult, FanPointResult

Side = Literal["measured", "converted"]
Name = Literal[
    "flow",
    "total_pressure",
    "velocity_pressure",
    "static_pressure",
    "power",
    "total_efficiency",
    "static_efficiency",
]

SIDES: tuple[Side, ...] = ("measured", "converted")
LABELS: dict[Name, str] = {
    "flow": "Flow",
    "total_pressure": "Total pressure",
    "velocity_pressure": "Velocity pressure",
    "static_pressure": "Static pressure",
    "power": "Shaft power",
    "total_efficiency": "Total efficiency",
    "static_efficiency": "Static efficiency",
}
CHARTED: tuple[Name, ...] = ("total_pressure", "static_pressure", "power", "total_efficiency")
COMPARED: tuple[Name, ...] = ("flow", "total_pressure", "static_pressure", "power")


def display(result: FanConversionResult) -> Display:
    points = result["points"]
    return Display(
        summary=_best_point(result),
        charts=[_chart(points, name) for name in CHARTED],
        tables=[
            _curve(
                points,
                "converted",
                Values.listing("K_p / K_{pc}", (each["kp_ratio"] for each in points)),
            ),
            _curve(points, "measured", Values.listing("K_p", (each["kp"] for each in points))),
        ],
    )


def _best_point(result: FanConversionResult) -> Table:
    point = result["points"][result["best_point"] - 1]
    fans, sides = [result["baseline"], result["target"]], [point[side] for side in SIDES]
    rows = [
        ("Impeller diameter", *(quantity(fan["diameter"]) for fan in fans)),
        ("Speed", *(quantity(fan["speed"]) for fan in fans)),
        ("Inlet density", *(quantity(fan["density"]) for fan in fans)),
    ]
    rows += [(LABELS[n], *(quantity(side[n]) for side in sides)) for n in COMPARED]
    rows.append(("Total efficiency", *(quantity(side["total_efficiency"], 3) for side in sides)))
    note = (
        f"Compressibility coefficient K_p = {number(point['kp'])}; "
        f"compressibility ratio K_p / K_{{pc}} = {number(point['kp_ratio'])}."
    )
    title = f"At the best efficiency, point {result['best_point']}"
    return Table(title, [("Quantity", ""), ("Measured", ""), ("Converted", "")], rows, note)


def _curve(points: list[FanPointResult], side: Side, coefficient: Values) -> Table:
    records = [point[side] for point in points]
    columns = [
        Values.listing(label, (each[name] for each in records)) for name, label in LABELS.items()
    ]
    numbers = range(1, len(points) + 1)
    return table(f"{side.capitalize()} curve", "Point", numbers, [*columns, coefficient])


def _chart(points: list[FanPointResult], name: Name) -> Chart:
    records, count = [point[side] for side in SIDES for point in points], len(points)
    flow, values = (
        Values.listing("Flow", (each["flow"] for each in records)),
        Values.listing(LABELS[name], (each[name] for each in records)),
    )
    series = [
        Series("Measured", pairs(flow, values, range(count)), dashed=True),
        Series("Converted", pairs(flow, values, range(count, 2 * count))),
    ]
    return Chart(f"{values.label} against flow", flow.axis, values.axis, series)
