"""The checks: a table with a column per point, and what page one must say of them."""

from collections.abc import Collection, Iterator
from typing import Any

from reports.pdf.bl300.results import grouped
from reports.pdf.content import Json

MOST_COLUMNS = 5


def context(points: list[Json], acknowledged: Collection[str]) -> dict[str, Any]:
    unassessed = {check["id"]: check["label"] for check in _all(points, "not_assessed")}
    tables = -(-len(points) // MOST_COLUMNS)
    columns = -(-len(points) // max(tables, 1))  # twelve points make three tables of four
    return {
        "check_tables": [_table(points[i * columns : (i + 1) * columns]) for i in range(tables)],
        "violations": grouped(points, _violations),
        "agreements": grouped(points, _agreements),
        "findings": grouped(points, _findings),
        "unassessed": list(unassessed.values()),
        "acknowledged": bool(unassessed) and unassessed.keys() <= set(acknowledged),
    }


def _all(points: list[Json], status: str) -> Iterator[Json]:
    return (check for point in points for check in point["checks"] if check["status"] == status)


def _violations(point: Json) -> Iterator[tuple[str, str]]:
    for check in _all([point], "violated"):
        if not check["agreed_deviation"]:
            yield check["label"], check["clause"]


def _agreements(point: Json) -> Iterator[tuple[str, ...]]:
    for check in _all([point], "violated"):
        if agreed := check["agreed_deviation"]:
            terms = (agreed[name] for name in ("reason", "agreed_by", "agreed_on"))
            yield check["label"], check["clause"], *terms


def _findings(point: Json) -> Iterator[tuple[str, str, str]]:
    for status in ("violated", "not_assessed"):
        for check in _all([point], status):
            yield check["label"], status, check["message"]


def _table(points: list[Json]) -> Json:
    """A check that applies to none of the points and has no value is only named, with the cause."""
    by_point = [{check["id"]: check for check in point["checks"]} for point in points]
    longest_first = sorted(by_point, key=len, reverse=True)
    rows = []
    idle: dict[str, list[str]] = {}
    for name in dict.fromkeys(name for checks in longest_first for name in checks):
        cells = [checks.get(name) for checks in by_point]
        made = [check for check in cells if check]
        if all(check["status"] == "not_applicable" and not check["text"] for check in made):
            idle.setdefault(made[0]["message"], []).append(made[0]["label"])
            continue
        # Scope and meter range each report whichever of their several limits is the point's case.
        for label, limits in dict.fromkeys((check["label"], check["limits"]) for check in made):
            own = [c if c and (c["label"], c["limits"]) == (label, limits) else None for c in cells]
            rows.append(
                {"label": label, "clause": made[0]["clause"], "limits": limits, "cells": own}
            )
    return {"points": points, "rows": rows, "idle": list(idle.items())}
