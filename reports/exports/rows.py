"""The table that is exported. Its numbers are the frozen results', unrounded."""

from collections.abc import Iterable, Iterator
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from blowerlab.api.paging import NEWEST_FIRST, after, place_of
from calculations.units import Kind, System, default_unit
from reports.models import ISSUED, Report, ReportContent

BATCH = 200
Row = dict[str, Any]

DETAILS = (
    *("report", "revision", "status", "issued_on", "tested_on", "customer", "order_number"),
    *("model", "serial_number", "title", "external_id", "package_external_id", "method"),
    *("verdict", "point", "point_verdict"),
)
GUARANTEED = {
    "flow": Kind.FLOW,
    "outlet_pressure": Kind.PRESSURE,
    "specific_energy": Kind.SPECIFIC_ENERGY,
}
QUANTITIES = {
    **{
        column: column_kind
        for name, kind in GUARANTEED.items()
        for column, column_kind in (
            (f"guaranteed_{name}", kind),
            (f"corrected_{name}", kind),
            (f"{name}_deviation", Kind.PERCENT),
        )
    },
    "guaranteed_power": Kind.POWER,
    "corrected_power": Kind.POWER,
    "power_at_guarantee_flow": Kind.POWER,
    "isentropic_efficiency": Kind.PERCENT,
    "study_speed": Kind.SPEED,
    "study_flow": Kind.FLOW,
    "study_total_pressure_rise": Kind.PRESSURE_DIFFERENCE,
    "study_power": Kind.POWER,
    "study_efficiency": Kind.PERCENT,
}


def header(units: System) -> list[str]:
    named = (f"{name} [{default_unit(kind, units)}]" for name, kind in QUANTITIES.items())
    return [*DETAILS, *named, "report_id"]


def rows(reports: QuerySet[Report], units: System) -> Iterator[list[Any]]:
    for batch in _batches(reports):
        results = results_of(batch, units)
        for report in batch:
            details = _details(report)
            for point in POINTS[report.method](results[report.pk]):
                cells = {**details, **point}
                numbers = (_number(cells.get(name), units, name) for name in QUANTITIES)
                yield [*map(cells.get, DETAILS), *numbers, str(report.pk)]


def results_of(reports: Iterable[Report], units: System) -> dict[UUID, Any]:
    contents = ReportContent.objects.filter(report__in=[report.pk for report in reports])
    return dict(contents.values_list("report", f"results__{units}"))


def _batches(reports: QuerySet[Report]) -> Iterator[list[Any]]:
    """A query for each: a cursor left open for a slow download would hold up SQLite's writers."""
    rest = reports = (
        reports.filter(state__in=ISSUED)
        .annotate(test_key=F("test__external_id"), package_key=F("test__package__external_id"))
        .order_by(*NEWEST_FIRST)
    )
    while batch := list(rest[:BATCH]):
        yield batch
        rest = after(reports, NEWEST_FIRST, place_of(batch[-1], NEWEST_FIRST))


def _details(report: Any) -> Row:
    same = ("revision", "issued_on", "tested_on", "order_number", "model", "serial_number", "title")
    return {
        **{name: getattr(report, name) for name in (*same, "method", "verdict")},
        "report": report.number,
        "status": report.state,
        "customer": report.customer_name,
        "external_id": report.test_key,
        "package_external_id": report.package_key,
    }


def _number(quantity: Row | None, units: System, column: str) -> float | None:
    if quantity is None:
        return None
    if quantity["unit"] != default_unit(QUANTITIES[column], units):
        raise ValueError(f"A result in {quantity['unit']} does not fit the column {column}.")
    return quantity["value"]


def _acceptance_points(result: Row) -> Iterator[Row]:
    for point in result["points"]:
        corrected, deviations = point["corrected"] or {}, point["deviations"] or {}
        row = {"point": point["name"], "point_verdict": point["verdict"]}
        for name in (*GUARANTEED, "power"):
            row[f"guaranteed_{name}"] = point["guarantee"][name]
            row[f"corrected_{name}"] = corrected.get(name)
            row[f"{name}_deviation"] = deviations.get(name)
        for name in ("power_at_guarantee_flow", "isentropic_efficiency"):
            row[name] = corrected.get(name)
        yield row


def _characteristic_points(result: Row) -> Iterator[Row]:
    for number, point in enumerate(result["points"], 1):
        yield {
            "point": f"Point {number}",
            "study_speed": point["speed"],
            "study_flow": point["flow"],
            "study_total_pressure_rise": point["total_pressure_rise"],
            "study_power": point["power"],
            "study_efficiency": point["overall_efficiency"],
        }


def _converted_points(result: Row) -> Iterator[Row]:
    for number, point in enumerate(result["points"], 1):
        converted = point["converted"]
        yield {
            "point": f"Point {number}",
            "study_speed": result["target"]["speed"],
            "study_flow": converted["flow"],
            "study_total_pressure_rise": converted["total_pressure"],
            "study_power": converted["power"],
            "study_efficiency": converted["total_efficiency"],
        }


def _design_point(result: Row) -> Iterator[Row]:
    yield {
        "point": "Design",
        "study_speed": result["speed"],
        "study_flow": result["inlet_flow"],
        "study_power": result["power"],
        "study_efficiency": result["isentropic_efficiency"],
    }


POINTS = {
    "bl300": _acceptance_points,
    "characteristic": _characteristic_points,
    "fan_conversion": _converted_points,
    "impeller": _design_point,
}
