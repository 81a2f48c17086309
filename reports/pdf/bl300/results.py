"""The tables of results: page one, and Appendix B's summary with points side by side."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from blowerlab.core.templatetags.ui import quantity
from calculations.bl300.summary import summary_rows
from reports.pdf.bl300.log import local_time
from reports.pdf.content import Json

Key = TypeVar("Key", bound=Hashable)

MOST_COLUMNS = 6  # of values, in one summary table
MOST_POINTS = 5  # in a table that has a column for each
LONGEST_SHORT_NAME = 18
CORRECTED_ROWS = (
    # The corrected value, the guaranteed one that it answers, label, symbol and clause.
    ("flow", "flow", "Inlet volume flow", "q_{co}", "8.2"),
    ("outlet_pressure", "outlet_pressure", "Outlet pressure", "p_{2,co}", "8.3"),
    ("specific_energy", "specific_energy", "Specific energy", "e_{co}", "8.4"),
    ("power", None, "Power at the corrected flow", "P_{co}", "8.5"),
    ("power_at_guarantee_flow", "power", "Power at the guaranteed flow", "P_{co,g}", "8.5"),
    ("isentropic_efficiency", "isentropic_efficiency", "Isentropic efficiency", "η_{co}", "4.4.3"),
)


def numbered(points: list[Json]) -> list[Json]:
    """Each point with its number, a heading, and its name if all the names fit a narrow column."""
    named = []
    short = all(len(point["name"]) <= LONGEST_SHORT_NAME for point in points)
    for number, point in enumerate(points, 1):
        plain, name = f"Point {number}", point["name"]
        own = "" if name == plain else name
        labels = {
            "number": number,
            "heading": f"{plain}: {own}" if own else plain,
            "short_name": own if short else "",
        }
        named.append(point | labels)
    return named


def grouped(points: list[Json], keys: Callable[[Json], Iterable[Key]]) -> list[tuple[Key, str]]:
    """Each distinct key, with the points that have it in words; no words if they all do."""
    numbers: dict[Key, list[int]] = {}
    for point in points:
        for key in keys(point):
            numbers.setdefault(key, []).append(point["number"])
    return [
        (key, "" if len(found) == len(points) else points_in_words(found))
        for key, found in numbers.items()
    ]


def points_in_words(numbers: Sequence[int]) -> str:
    *others, last = map(str, numbers)
    if len(others) > 1 and numbers[-1] - numbers[0] == len(others):
        return f"points {others[0]} to {last}"
    return f"points {', '.join(others)} and {last}" if others else f"point {last}"


def in_columns(points: list[Json]) -> list[list[Json]]:
    """Evenly: twelve points make three tables of four."""
    if not points:
        return []
    columns = math.ceil(len(points) / math.ceil(len(points) / MOST_POINTS))
    return [points[start : start + columns] for start in range(0, len(points), columns)]


def context(points: list[Json], zone: ZoneInfo) -> dict[str, Any]:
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
        "two_speed": grouped(points, lambda point: [True] * point["two_speed"]),
        "corrected_for_checklist": any(point["adapted_guarantee"] for point in points),
    }


def uncertainty(budgets: list[Json], points: list[Json], worked: int) -> dict[str, Any]:
    known = [each | {"point": points[each["point"]]} for each in budgets if each["outputs"]]
    in_full = [each for each in known if each["point"] is points[worked]] or known
    return {"budgets": known, "budget": in_full[0] if in_full else None}


def _conditions(guarantee: Json) -> str:
    names = ("inlet_pressure", "inlet_temperature", "relative_humidity")
    pressure, temperature, humidity = (guarantee[name] for name in names)
    return f"{quantity(pressure)}, {quantity(temperature, 4)}, {quantity(humidity, 3)} humidity"


def _tolerances(point: Json) -> tuple[tuple[str, str, str], ...]:
    """Each quantity's label and limits, then Table 4's limits if a contract replaces them."""
    return tuple(
        (row["label"], row["limits"], row["standard"]["limits"] if row["contract"] else "")
        for row in point["acceptance"]
    )


def _columns(point: Json) -> tuple[str, ...]:
    return ("guarantee", "test", "drive") if point["two_speed"] else ("guarantee", "test")


def _summary_groups(points: list[Json]) -> list[list[Json]]:
    groups: list[list[Json]] = []
    for point in points:
        if not groups or sum(len(_columns(each)) for each in [*groups[-1], point]) > MOST_COLUMNS:
            groups.append([])
        groups[-1].append(point)
    return groups


def _summary(points: list[Json], zone: ZoneInfo) -> dict[str, Any]:
    by_point = [{row["id"]: row for row in summary_rows(point)} for point in points]
    rows = []
    for name, row in max(by_point, key=len).items():
        cells = [
            own.get(name, {}).get(column)
            for point, own in zip(points, by_point, strict=True)
            for column in _columns(point)
        ]
        if any(cells):
            rows.append(_row(row["label"], row["symbol"], row["clause"], cells))
    runs = [
        run for point in points for run in _by_column(point, None, "measured", "drive_measured")
    ]
    return {
        "points": [point | {"span": len(_columns(point))} for point in points],
        "runs": [run and {**run, "start": local_time(run["start"], zone)} for run in runs],
        "rows": rows,
        "corrected": [_corrected_row(points, *row) for row in CORRECTED_ROWS],
    }


def _by_column(point: Json, *keys: str | None) -> list[Any]:
    return [key and point[key] for key in keys[: len(_columns(point))]]


def _corrected_row(
    points: list[Json], name: str, guaranteed: str | None, label: str, symbol: str, clause: str
) -> Json:
    cells = []
    for point in points:
        own = [point["guarantee"].get(guaranteed), (point["corrected"] or {}).get(name), None]
        cells += own[: len(_columns(point))]
    return _row(label, symbol, clause, cells)


def _row(label: str, symbol: str, clause: str, cells: list[Json | None]) -> Json:
    unit = next((cell["unit"] for cell in cells if cell), "")
    values = [cell and cell["value"] for cell in cells]
    return {"label": label, "symbol": symbol, "clause": clause, "unit": unit, "values": values}
