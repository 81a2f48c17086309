from blowerlab.core.charts import Chart, Series
from blowerlab.studies.display.parts import Display, Json, Table, Values, pairs, table

RISE, POWER, OVERALL = "Stagnation pressure rise", "Brake power", "Overall efficiency"


def display(result: Json) -> Display:
    charts = _charts(result, "on_curve", "Flow")
    if len(result["curves"]) > 1:
        charts += _charts(result, "overlaid", f"Flow at {speed_of(result['curves'][-1])}")
    return Display(summary=_best_points(result), charts=charts, tables=[_points(result["points"])])


def speed_of(curve: Json) -> str:
    return f"{curve['speed']['value']:.0f} rpm"


def _best_points(result: Json) -> Table | None:
    curves = [curve for curve in result["curves"] if curve["best"]]
    if not curves:
        return None
    best = [curve["best"] for curve in curves]
    return table(
        "Best-efficiency points",
        "Speed",
        [f"{speed_of(curve)}, point {curve['best']['point']}" for curve in curves],
        [
            Values.of("Flow", best, "flow"),
            Values.of(RISE, best, "total_pressure_rise"),
            Values.of(POWER, best, "power"),
            Values.of(OVERALL, best, "overall_efficiency"),
        ],
    )


def _points(points: list[Json]) -> Table:
    compressible = [point["form"] == "compressible" for point in points]
    return table(
        "Points as measured",
        "Point",
        [f"{number}{'*' * marked}" for number, marked in enumerate(compressible, 1)],
        [
            Values.of(label, points, name)
            for label, name in (
                ("Speed", "speed"),
                ("Flow", "flow"),
                ("Mass flow", "mass_flow"),
                (RISE, "total_pressure_rise"),
                ("Ideal power", "ideal_power"),
                (POWER, "power"),
                (OVERALL, "overall_efficiency"),
                ("Thermo\N{SOFT HYPHEN}dynamic efficiency", "thermodynamic_efficiency"),
                ("Density change", "density_change"),
            )
        ],
        note="* In the compressible form." if any(compressible) else "",
    )


def _charts(result: Json, key: str, flow_label: str) -> list[Chart]:
    points, curves = result["points"], result["curves"]
    scaled = [point[key] for point in points]
    flow = Values.of(flow_label, scaled, "flow")
    quantities = [
        Values.of(RISE, scaled, "total_pressure_rise"),
        Values.of(POWER, scaled, "power"),
        Values.of(OVERALL, points, "overall_efficiency"),
    ]
    overlaid = key == "overlaid"
    if not overlaid and any(point["thermodynamic_efficiency"] for point in points):
        quantities.append(Values.of("Thermodynamic efficiency", points, "thermodynamic_efficiency"))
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
