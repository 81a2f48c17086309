"""The table that is exported. Its numbers are the frozen results', unrounded."""

from collections.abc import Iterable, Iterator
from datetime import date
from uuid import UUID

from django.db.models import QuerySet

from blowerlab.api.paging import NEWEST_FIRST, after, place_of
from calculations.editions import edition_of
from calculations.results import Result
from calculations.units import Expressed, Kind, System, default_unit
from reports.exports.points import points_of
from reports.models import ISSUED, Report, ReportContent

BATCH = 200
Cell = str | int | float | date | None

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
    # A new column goes last, because a program may read the others by position.
    named = (f"{name} [{default_unit(kind, units)}]" for name, kind in QUANTITIES.items())
    return [*DETAILS, *named, "report_id", "rules"]


def rows(reports: QuerySet[Report], units: System) -> Iterator[list[Cell]]:
    for batch in _batches(reports):
        contents = _contents(batch, units)
        for report in batch:
            result, test_id, package_id = contents[report.pk]
            details = _details(report, test_id, package_id)
            for point in points_of(result):
                texts = {**details, "point": point.name, "point_verdict": point.verdict}
                numbers = (_number(point.quantities.get(name), units, name) for name in QUANTITIES)
                yield [*map(texts.get, DETAILS), *numbers, str(report.pk), edition_of(result)]


def results_of(reports: Iterable[Report], units: System) -> dict[UUID, Result]:
    contents = ReportContent.objects.filter(report__in=[report.pk for report in reports])
    return dict(contents.values_list("report", f"results__{units}"))


def _batches(reports: QuerySet[Report]) -> Iterator[list[Report]]:
    """One query a batch: a cursor held open for a slow download would block SQLite's writers."""
    rest = reports = reports.filter(state__in=ISSUED).order_by(*NEWEST_FIRST)
    while batch := list(rest[:BATCH]):
        yield batch
        rest = after(reports, NEWEST_FIRST, place_of(batch[-1], NEWEST_FIRST))


def _contents(
    reports: Iterable[Report], units: System
) -> dict[UUID, tuple[Result, str, str | None]]:
    """Each report's result, and the ERP's names for its test and its package."""
    contents = ReportContent.objects.filter(report__in=[report.pk for report in reports])
    names = "report__test__external_id", "report__test__package__external_id"
    found = contents.values_list("report", f"results__{units}", *names)
    return {pk: (result, test_id, package_id) for pk, result, test_id, package_id in found}


def _details(report: Report, test_id: str, package_id: str | None) -> dict[str, Cell]:
    same = ("revision", "issued_on", "tested_on", "order_number", "model", "serial_number", "title")
    return {
        **{name: getattr(report, name) for name in (*same, "method", "verdict")},
        "report": report.number,
        "status": report.state,
        "customer": report.customer_name,
        "external_id": test_id,
        "package_external_id": package_id,
    }


def _number(quantity: Expressed | None, units: System, column: str) -> float | None:
    if quantity is None:
        return None
    if quantity["unit"] != default_unit(QUANTITIES[column], units):
        raise ValueError(f"A result in {quantity['unit']} does not fit the column {column}.")
    return quantity["value"]
