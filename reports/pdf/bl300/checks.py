"""The checks: a table with a column per point, and what page one must say of them."""

from collections.abc import Collection, Iterator
from typing import Any

from blowerlab.core.templatetags.ui import badge
from reports.pdf.bl300.results import grouped, in_columns
from reports.pdf.content import Json

MOST_NAMED = 4


def context(points: list[Json], acknowledged: Collection[str]) -> dict[str, Any]:
    unassessed = {c["id"]: c["label"] for point in points for c in _with(point, "not_assessed")}
    findings: dict[tuple[str, str, str], list[str]] = {}
    for (label, status, message), where in grouped(points, _findings):
        findings.setdefault((status, message, where), []).append(label)
    return {
        "check_tables": [_table(group) for group in in_columns(points)],
        "violations": grouped(points, _violations),
        "agreements": grouped(points, _agreements),
        "findings": list(findings.items()),
        "unassessed": list(unassessed.values()),
        "acknowledged": unassessed.keys() <= set(acknowledged),
    }


def _with(point: Json, status: str) -> Iterator[Json]:
    return (check for check in point["checks"] if check["status"] == status)


def _violations(point: Json) -> Iterator[tuple[str, str]]:
    for check in _with(point, "violated"):
        if not check["agreed_deviation"]:
            yield check["label"], check["clause"]


def _agreements(point: Json) -> Iterator[tuple[str, ...]]:
    for check in _with(point, "violated"):
        if agreed := check["agreed_deviation"]:
            terms = (agreed[name] for name in ("reason", "agreed_by", "agreed_on"))
            yield check["label"], check["clause"], *terms


def _findings(point: Json) -> Iterator[tuple[str, str, str]]:
    for status in ("violated", "not_assessed"):
        for check in _with(point, status):
            finding = check["message"].removesuffix(check["advice"]).rstrip()
            yield check["label"], _badge(check), finding


def _badge(check: Json) -> str:
    if check["agreed_deviation"]:
        return badge("agreed", "Violated, agreed")
    return badge(check["status"], "N/A" if check["status"] == "not_applicable" else "")


def _table(points: list[Json]) -> Json:
    """A check that applies to none of the points, and has no value, is only named below it."""
    by_point = [{check["id"]: check for check in point["checks"]} for point in points]
    longest_first = sorted(by_point, key=len, reverse=True)
    rows = []
    idle: dict[str, list[Json]] = {}
    for name in dict.fromkeys(name for checks in longest_first for name in checks):
        cells = [checks.get(name) for checks in by_point]
        made = [check for check in cells if check]
        if all(check["status"] == "not_applicable" and not check["text"] for check in made):
            idle.setdefault(made[0]["message"], []).append(made[0])
        else:
            rows += _rows(cells)
    named = [(cause, _names(checks)) for cause, checks in idle.items()]
    return {"points": points, "rows": rows, "idle": named}


def _rows(cells: list[Json | None]) -> list[Json]:
    """One row, unless the points report different limits, as scope and meter range can."""
    rows: dict[tuple[str, str], Json] = {}
    for column, check in enumerate(cells):
        if check:
            limits = check["limits"].replace("at most", "≤").replace("at least", "≥")
            blank = check | {"limits": limits, "cells": [None] * len(cells)}
            row = rows.setdefault((check["label"], check["limits"]), blank)
            row["cells"][column] = {"text": check["text"], "badge": _badge(check)}
    return list(rows.values())


def _names(checks: list[Json]) -> str:
    if len(checks) > MOST_NAMED:
        clauses = dict.fromkeys(check["clause"] for check in checks)
        return f"{len(checks)} checks of {' and '.join(clauses)}"
    return "; ".join(check["label"].lower() for check in checks)
