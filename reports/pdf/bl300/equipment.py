"""The package, its checklist, the stand and the instruments."""

from collections.abc import Sequence
from datetime import date

from blowerlab.equipment.diagram import piping_diagram
from calculations.bl300.checklist import ITEMS
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.bl300.shapes import PointResult
from calculations.meters import METER_TYPES, TAPS
from calculations.testfile.bl300 import AcceptanceTestFile
from calculations.testfile.instruments import Instrument
from calculations.testfile.package import Package
from calculations.working import WorkedStep
from reports.pdf.bl300.points import in_columns
from reports.pdf.content import Snapshot


def machine_type(package: Package) -> str:
    if package.volume_ratio is None:
        return "Dynamic (turbo, centrifugal)"
    return f"Positive displacement, {'lobe' if package.volume_ratio.si == 1 else 'screw'}"


def context(
    snapshot: Snapshot,
    document: AcceptanceTestFile,
    points: Sequence[PointResult],
    days: Sequence[date],
) -> dict[str, object]:
    result = snapshot.result
    assert result["method"] == "bl300"
    stand, meter = snapshot.test_file.get("stand"), document.meter
    stated = {item["id"]: item for item in result["checklist"]["items"]}
    typed = {entry.item.id: entry.value for entry in document.checklist}
    identity = document.identity
    days = days or ([identity.tested_on] if identity and identity.tested_on else [])
    return {
        "checklist": [
            {"label": item.label, "section": item.section, "typed": typed.get(item.id)}
            | dict(stated.get(item.id, {}))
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


def _corrections(points: Sequence[PointResult]) -> dict[str, object]:
    """The result of each step of the checklist's corrections, with a column per point."""
    steps: dict[str, WorkedStep] = {}
    values: dict[str, list[str]] = {}
    for column, point in enumerate(points):
        for step in point["checklist_working"]:
            steps.setdefault(step["symbol"], step)
            cells = values.setdefault(step["symbol"], [""] * len(points))
            cells[column] = step["result"].partition(" ")[0]
    rows = [
        {**step, "unit": step["result"].partition(" ")[2], "values": values[symbol]}
        for symbol, step in steps.items()
    ]
    return {"points": points, "rows": rows}


def _meter_range(points: Sequence[PointResult]) -> str:
    """The worst status of the meter's range check in any run; empty if there is no meter."""
    checks = (check for point in points for check in point["checks"])
    found = {check["status"] for check in checks if check["id"].endswith("meter_range")}
    return next((status for status in ("violated", "not_assessed", "ok") if status in found), "")


def _instrument(instrument: Instrument, days: Sequence[date]) -> dict[str, object]:
    """An instrument's row, with the calibrations in force on the test's first and last day."""
    history = instrument.build()
    in_force = {found.calibrated_on for day in days if (found := history.calibration_on(day))}
    ends = (instrument.range_low, instrument.range_high)
    return {
        **dict(instrument),
        "measures": dict.fromkeys(READING_QUANTITIES[name].label for name in instrument.measures),
        "range": " to ".join(_as_typed(end) for end in ends if end),
        "calibrations": [c for c in instrument.calibrations if c.calibrated_on in in_force],
    }


def _as_typed(raw: object) -> str:
    return f"{raw['value']} {raw['unit']}" if isinstance(raw, dict) else str(raw)
