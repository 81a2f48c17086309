"""The tables of results: page one, and Appendix B's summary with points side by side."""

from collections.abc import Sequence
from typing import Literal, TypeVar
from zoneinfo import ZoneInfo

from blowerlab.core.templatetags.ui import quantity
from calculations.bl300.shapes import Duty, PointBudget, PointResult
from calculations.bl300.summary import quantity_in, summary_rows
from calculations.moved import moved
from calculations.units import Expressed
from reports.pdf.bl300.log import local_time
from reports.pdf.bl300.points import NumberedPoint, grouped

__getattr__ = moved(__name__, {"reports.pdf.bl300.points": "numbered points_in_words in_columns"})

Cell = TypeVar("Cell")
CorrectedName = Literal[
    "flow",
    "outlet_pressure",
    "specific_energy",
    "power",
    "power_at_guarantee_flow",
    "isentropic_efficiency",
]

MOST_COLUMNS = 6  # of values, in one summary table
CORRECTED_ROWS: tuple[tuple[CorrectedName, str | None, str, str, str], ...] = (
    # The corrected value, the guaranteed one that it answers, label, symbol and clause.
    ("flow", "flow", "Inlet volume flow", "q_{co}", "8.2"),
    ("outlet_pressure", "outlet_pressure", "Outlet pressure", "p_{2,co}", "8.3"),
    ("specific_energy", "specific_energy", "Specific energy", "e_{co}", "8.4"),
    ("power", None, "Power at the corrected flow", "P_{co}", "8.5"),
    ("power_at_guarantee_flow", "power", "Power at the guaranteed flow", "P_{co,g}", "8.5"),
    ("isentropic_efficiency", "isentropic_efficiency", "Isentropic efficiency", "η_{co}", "4.4.3"),
)


def context(points: Sequence[NumberedPoint], zone: ZoneInfo) -> dict[str, object]:
    return {
        "summaries": [_summary(group, zone) for group in _summary_groups(points)],
        "conditions": grouped(points, lambda point: [_conditions(point["guarantee"])]),
        "tolerances": grouped(points, lambda point: [_tolerances(point)]),
        "remarks": grouped(
            points, lambda point: [row["remark"] for row in point["acceptance"] if row["remark"]]
        ),
        "misses": grouped(
            points, lambda p: [row["label"] for row in p["acceptance"] if row["passed"] is False]
        ),
        "unread": [point for point in points if not point["measured"]],
        "contract": any(row["contract"] for point in points for row in point["acceptance"]),
        "two_speed": grouped(points, lambda point: [True] if point["two_speed"] else []),
        "corrected_for_checklist": any(point["adapted_guarantee"] for point in points),
    }


def uncertainty(
    budgets: Sequence[PointBudget], points: Sequence[NumberedPoint], worked: int
) -> dict[str, object]:
    """Every point's totals, and one budget in full: the worked point's, if it has one."""
    known = {
        each["point"]: {**each, "point": points[each["point"]]}
        for each in budgets
        if each["outputs"]
    }
    in_full = known.get(worked) or next(iter(known.values()), None)
    return {"budgets": list(known.values()), "budget": in_full}


def _conditions(guarantee: Duty) -> str:
    pressure, temperature = guarantee["inlet_pressure"], guarantee["inlet_temperature"]
    humidity = guarantee["relative_humidity"]
    return f"{quantity(pressure)}, {quantity(temperature, 4)}, {quantity(humidity, 3)} humidity"


def _tolerances(point: PointResult) -> tuple[tuple[str, str, str], ...]:
    """Each quantity's label and limits, then Table 4's limits if a contract replaces them."""
    return tuple(
        (row["label"], row["limits"], row["standard"]["limits"] if row["contract"] else "")
        for row in point["acceptance"]
    )


def _width(point: PointResult) -> int:
    """A point has a column for its guarantee, and one for each run."""
    return 3 if point["two_speed"] else 2


def _cells(point: PointResult, guarantee: Cell, test: Cell, drive: Cell) -> list[Cell]:
    return [guarantee, test, drive][: _width(point)]


def _summary_groups(points: Sequence[NumberedPoint]) -> list[list[NumberedPoint]]:
    groups: list[list[NumberedPoint]] = []
    for point in points:
        if not groups or sum(map(_width, [*groups[-1], point])) > MOST_COLUMNS:
            groups.append([])
        groups[-1].append(point)
    return groups


def _summary(points: Sequence[NumberedPoint], zone: ZoneInfo) -> dict[str, object]:
    runs = [run for p in points for run in _cells(p, None, p["measured"], p["drive_measured"])]
    return {
        "points": [{**point, "span": _width(point)} for point in points],
        "runs": [run and {**run, "start": local_time(run["start"], zone)} for run in runs],
        "rows": _tested_rows(points),
        "corrected": [_corrected_row(points, *row) for row in CORRECTED_ROWS],
    }


def _tested_rows(points: Sequence[PointResult]) -> list[dict[str, object]]:
    by_point = [{row["id"]: row for row in summary_rows(point)} for point in points]
    rows = []
    for name, row in max(by_point, key=len).items():
        cells: list[Expressed | None] = []
        for point, own_rows in zip(points, by_point, strict=True):
            if own := own_rows.get(name):
                cells += _cells(point, own["guarantee"], own["test"], own["drive"])
            else:
                cells += [None] * _width(point)
        if any(cells):
            rows.append(_row(row["label"], row["symbol"], row["clause"], cells))
    return rows


def _corrected_row(
    points: Sequence[PointResult],
    name: CorrectedName,
    guaranteed: str | None,
    label: str,
    symbol: str,
    clause: str,
) -> dict[str, object]:
    cells: list[Expressed | None] = []
    for point in points:
        stated = quantity_in(point["guarantee"], guaranteed) if guaranteed else None
        corrected = point["corrected"][name] if point["corrected"] else None
        cells += _cells(point, stated, corrected, None)
    return _row(label, symbol, clause, cells)


def _row(
    label: str, symbol: str, clause: str, cells: Sequence[Expressed | None]
) -> dict[str, object]:
    unit = next((cell["unit"] for cell in cells if cell), "")
    values = [cell["value"] if cell else None for cell in cells]
    return {"label": label, "symbol": symbol, "clause": clause, "unit": unit, "values": values}
