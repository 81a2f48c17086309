from blowerlab.core.charts import Chart, Series
from blowerlab.core.templatetags.ui import number, quantity
from blowerlab.studies.display.parts import Display, Json, Table, Values, pairs, table

SIDES = ("measured", "converted")
LABELS = {
    "flow": "Flow",
    "total_pressure": "Total pressure",
    "velocity_pressure": "Velocity pressure",
    "static_pressure": "Static pressure",
    "power": "Shaft power",
    "total_efficiency": "Total efficiency",
    "static_efficiency": "Static efficiency",
}
CHARTED = ("total_pressure", "static_pressure", "power", "total_efficiency")


def display(result: Json) -> Display:
    points = result["points"]
    return Display(
        summary=_best_point(result),
        charts=[_chart(points, name) for name in CHARTED],
        tables=[
            _curve(points, "converted", Values.of("K_p / K_{pc}", points, "kp_ratio")),
            _curve(points, "measured", Values.of("K_p", points, "kp")),
        ],
    )


def _best_point(result: Json) -> Table:
    point = result["points"][result["best_point"] - 1]
    fans, sides = [result["baseline"], result["target"]], [point[side] for side in SIDES]
    rows = [
        (label, *(quantity(fan[name]) for fan in fans))
        for label, name in (
            ("Impeller diameter", "diameter"),
            ("Speed", "speed"),
            ("Inlet density", "density"),
        )
    ]
    rows += [(LABELS[n], *(quantity(side[n]) for side in sides)) for n in ("flow", *CHARTED[:-1])]
    rows.append(("Total efficiency", *(quantity(side["total_efficiency"], 3) for side in sides)))
    note = (
        f"Compressibility coefficient K_p = {number(point['kp'])}; "
        f"compressibility ratio K_p / K_{{pc}} = {number(point['kp_ratio'])}."
    )
    title = f"At the best efficiency, point {result['best_point']}"
    return Table(title, [("Quantity", ""), ("Measured", ""), ("Converted", "")], rows, note)


def _curve(points: list[Json], side: str, coefficient: Values) -> Table:
    records = [point[side] for point in points]
    columns = [Values.of(label, records, name) for name, label in LABELS.items()]
    numbers = range(1, len(points) + 1)
    return table(f"{side.capitalize()} curve", "Point", numbers, [*columns, coefficient])


def _chart(points: list[Json], name: str) -> Chart:
    records, count = [point[side] for side in SIDES for point in points], len(points)
    flow, values = Values.of("Flow", records, "flow"), Values.of(LABELS[name], records, name)
    series = [
        Series("Measured", pairs(flow, values, range(count)), dashed=True),
        Series("Converted", pairs(flow, values, range(count, 2 * count))),
    ]
    return Chart(f"{values.label} against flow", flow.axis, values.axis, series)
