"""The package, its checklist, the stand and the instruments."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from blowerlab.equipment.diagram import piping_diagram
from calculations.bl300.checklist import ITEMS
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.meters import METER_TYPES, TAPS
from calculations.testfile.bl300 import AcceptanceTestFile
from calculations.testfile.instruments import Instrument
from calculations.testfile.package import Package
from reports.pdf.bl300.results import in_columns
from reports.pdf.content import Json, Snapshot


def machine_type(package: Package) -> str:
    if package.volume_ratio is None:
        return "Dynamic (turbo, centrifugal)"
    return f"Positive displacement, {'lobe' if package.volume_ratio.si == 1 else 'screw'}"


def context(
    snapshot: Snapshot, document: AcceptanceTestFile, points: list[Json], days: Sequence[date]
) -> Json:
    stand, meter = snapshot.test_file.get("stand"), document.meter
    stated = {item["id"]: item for item in snapshot.result["checklist"]["items"]}
    typed = {entry.item.id: entry.value for entry in document.checklist}
    identity = document.identity
    days = days or ([identity.tested_on] if identity and identity.tested_on else [])
    return {
        "checklist": [
            {"label": item.label, "section": item.section, "typed": typed.get(item.id)}
            | stated.get(item.id, {})
            for item in ITEMS
        ],
        "corrections": [_corrections(group) for group in in_columns(points)],
        "diagram": (stand or meter)
        and piping_diagram(stand or {}, snapshot.test_file.get("meter")),
        "meter_type": meter and METER_TYPES[meter.type],
        "meter_taps": meter and TAPS.get(meter.taps or ""),
        "meter_range": _meter_range(points),
        "instruments": [_instrument(each, days) for each in document.instruments],
        "certified": {each.instrument for each in snapshot.certificates},
    }


def _corrections(points: list[Json]) -> Json:
    """The result of each step of the checklist's corrections, with a column per point."""
    rows: dict[str, Json] = {}
    for column, point in enumerate(points):
        for step in point["checklist_working"]:
            value, _, unit = step["result"].partition(" ")
            row = rows.setdefault(
                step["symbol"], step | {"unit": unit, "values": [""] * len(points)}
            )
            row["values"][column] = value
    return {"points": points, "rows": list(rows.values())}


def _meter_range(points: list[Json]) -> str:
    """The worst status that any run has."""
    checks = (check for point in points for check in point["checks"])
    found = {check["status"] for check in checks if check["id"].endswith("meter_range")}
    return next((status for status in ("violated", "not_assessed", "ok") if status in found), "")


def _instrument(instrument: Instrument, days: Sequence[date]) -> Json:
    """With the calibrations in force on the first and the last day of the test."""
    history = instrument.build()
    in_force = {found.calibrated_on for day in days if (found := history.calibration_on(day))}
    ends = (instrument.range_low, instrument.range_high)
    return {
        **dict(instrument),
        "measures": dict.fromkeys(READING_QUANTITIES[name].label for name in instrument.measures),
        "range": " to ".join(_as_typed(end) for end in ends if end),
        "calibrations": [c for c in instrument.calibrations if c.calibrated_on in in_force],
    }


def _as_typed(raw: Any) -> str:
    return f"{raw['value']} {raw['unit']}" if isinstance(raw, dict) else str(raw)
