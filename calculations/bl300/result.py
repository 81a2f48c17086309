"""A point's result as JSON-ready data, and the verdicts."""

from collections.abc import Iterable
from typing import Any

from calculations.bl300.acceptance import acceptance
from calculations.bl300.checklist import ITEMS, Checklist
from calculations.bl300.checks import point_checks
from calculations.bl300.checks.conditions import PUBLISHED_CHECKS
from calculations.bl300.correction import Correction, pressure_setpoint, speed_setpoint
from calculations.bl300.point import Point
from calculations.bl300.runs import Run
from calculations.bl300.summary import describe
from calculations.bl300.working.guarantee import checklist_steps, conversion_steps
from calculations.checks import Check
from calculations.units import Kind, System, express, within

VERDICTS = ("incomplete", "invalid", "fail", "pass")  # a test takes the first that any point has


def overall_verdict(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=VERDICTS.index, default="incomplete")


def point_result(point: Point, units: System) -> dict[str, Any]:
    run, correction = point.run, point.correction
    checks, accepted = point_checks(point, units), acceptance(point, units)
    deviations = {row["id"]: {"value": row["deviation"], "unit": "%"} for row in accepted}
    return {
        "name": point.name,
        "verdict": _verdict(checks, accepted) if run else "incomplete",
        "two_speed": point.drive_run is not None,
        "published_checks_hold": run is not None and _published_checks_hold(checks),
        "guarantee": _guarantee(point, units),
        "flow_conversion": [step.as_dict() for step in conversion_steps(point, units)],
        "adapted_guarantee": _adapted_guarantee(point, units),
        "checklist_working": [step.as_dict() for step in checklist_steps(point, units)],
        "measured": run and _measured(point, run, units),
        "drive_measured": point.drive_run and _measured(point, point.drive_run, units),
        "setpoints": run and _setpoints(point, run, units),
        "corrected": correction and _corrected(correction, units),
        "deviations": run and deviations,
        "acceptance": accepted,
        "checks": checks,
    }


def _verdict(checks: list[Check], accepted: list[dict[str, Any]]) -> str:
    if any(check["status"] == "violated" and not check["agreed_deviation"] for check in checks):
        return "invalid"
    return "pass" if all(row["passed"] for row in accepted) else "fail"


def _published_checks_hold(checks: list[Check]) -> bool:
    return all(
        within(check["value"] or 0.0, check["lower"], check["upper"])
        for check in checks
        if check["id"] in PUBLISHED_CHECKS
    )


def _guarantee(point: Point, units: System) -> dict[str, Any]:
    package, stated = point.setup.package, dict(point.guarantee.stated)
    stated.setdefault("barometric_pressure", stated["inlet_pressure"])
    if package.rated_voltage:
        stated["voltage"] = package.rated_voltage
    return describe(point.guarantee.duty, package, stated, units)


def _adapted_guarantee(point: Point, units: System) -> dict[str, Any] | None:
    if not point.setup.checklist.corrects:
        return None
    humidity = {"relative_humidity": point.target.inlet.relative_humidity}
    return describe(point.target, point.setup.package, humidity, units)


def _measured(point: Point, run: Run, units: System) -> dict[str, Any]:
    recorded = dict(run.means)
    if point.setup.stand.inlet is None:
        recorded.setdefault("barometric_pressure", recorded["inlet_pressure"])
    if run.duration is not None:
        recorded["duration"] = run.duration
    if point.drive_run:
        recorded["drive_efficiency"] = run.drive_efficiency
    start, end = (time.isoformat() for time in run.period) if run.period else (None, None)
    described = describe(run.duty, point.setup.package, recorded, units)
    return {**described, "sets": len(run.samples), "start": start, "end": end}


def _setpoints(point: Point, run: Run, units: System) -> dict[str, Any]:
    package, target, test = point.setup.package, point.target, run.duty
    pressure = pressure_setpoint(package, target, test.inlet, test.speed)
    return {
        "outlet_pressure": express(pressure, Kind.PRESSURE, units),
        "speed": express(speed_setpoint(package, target, test.inlet), Kind.SPEED, units),
    }


def _corrected(correction: Correction, units: System) -> dict[str, Any]:
    duty = correction.corrected
    return {
        name: express(value, kind, units)
        for name, value, kind in (
            ("flow", duty.flow, Kind.FLOW),
            ("outlet_pressure", duty.outlet_pressure, Kind.PRESSURE),
            ("specific_energy", duty.specific_energy, Kind.SPECIFIC_ENERGY),
            ("power", duty.power, Kind.POWER),
            ("power_at_guarantee_flow", correction.power_at_guarantee_flow, Kind.POWER),
            ("isentropic_efficiency", correction.isentropic_efficiency, Kind.PERCENT),
            ("pressure_ratio", duty.outlet_pressure / duty.inlet.pressure, Kind.NUMBER),
            ("work", correction.corrected_work, Kind.SPECIFIC_WORK),
        )
    }


def checklist_result(checklist: Checklist, units: System) -> dict[str, Any]:
    """The stated items, in Appendix A's order."""
    items = [
        {
            "id": entry.item.id,
            "label": entry.item.label,
            "section": entry.item.section,
            "status": entry.status,
            "value": None
            if entry.value is None or entry.item.kind is None
            else express(entry.value, entry.item.kind, units),
            "note": entry.note,
            "reproduced": entry.reproduced,
        }
        for entry in checklist.entries
    ]
    return {"complete": len(items) == len(ITEMS), "items": items}
