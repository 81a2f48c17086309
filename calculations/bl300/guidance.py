"""Live guidance at the stand, from reading sets that may be only partly typed."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from calculations.air import saturation_pressure
from calculations.bl300.checklist import Checklist
from calculations.bl300.checks.similarity import needs_drive_run
from calculations.bl300.model import Reading
from calculations.bl300.point import Point, evaluate_point
from calculations.bl300.presets import PRESETS, spread_flows
from calculations.bl300.progress import Progress, setup_of
from calculations.bl300.result import point_result
from calculations.bl300.runs import LEAST_DURATION, LEAST_SETS, Run
from calculations.bl300.targets import Dials, Targets, Window, drive_targets
from calculations.errors import InputError, Problem
from calculations.testfile.bl300 import GuaranteePoint, agreed_in, point_name, rig_of
from calculations.testfile.fields import validate
from calculations.testfile.guarantees import read_guarantee
from calculations.testfile.readings import missing, read_set
from calculations.testfile.values import ReadingSet, enter
from calculations.units import System

__all__ = [
    "PRESETS",
    "check_guarantee",
    "check_reading",
    "guide",
    "missing_quantities",
    "spread_flows",
]

_AMBIENT = ("inlet_pressure", "inlet_temperature", "relative_humidity")


def check_guarantee(guarantee: object) -> list[Problem]:
    """The faults of one guarantee."""
    try:
        read_guarantee(guarantee, Checklist())
    except InputError as error:
        return error.problems
    return []


def check_reading(values: object, document: dict[str, Any], run: str = "main") -> list[Problem]:
    """The faults of one set on the document's stand. A value not yet typed is no fault."""
    return read_set(values, rig_of(document), two_speed=run == "drive")[0].problems


def missing_quantities(values: object, document: dict[str, Any], run: str = "main") -> list[str]:
    """What a set of the `main` or `drive` run still needs."""
    entered = enter(ReadingSet, values, ())
    return list(missing(entered, rig_of(document), two_speed=run == "drive"))


def guide(
    document: dict[str, Any],
    point_index: int,
    *,
    display_units: Mapping[str, str] | None = None,
    units: System = "si",
) -> dict[str, Any]:
    """What to set next for one point, and its `result` from the sets that are complete.

    `display_units` maps reading quantities to the units that the stand's instruments show.
    Faults outside the reading sets raise `InputError`; a faulty set is only left out.
    """
    setup, path = setup_of(document), ("points", point_index)
    entry = validate(GuaranteePoint, document["points"][point_index], path)
    guarantee = read_guarantee(entry.guarantee, setup.checklist, (*path, "guarantee"))
    drive = Progress.of(
        entry.drive_readings if setup.package.dynamic else [], setup, two_speed=True
    )
    main = Progress.of(entry.readings, setup, two_speed=bool(drive.samples))
    name, runs = point_name(entry, point_index), (main.run(), drive.run())
    point = evaluate_point(name, setup, guarantee, runs, agreed_in(entry))
    guidance = _windows(point, main, drive, Dials(display_units or {}, units))
    guidance["result"] = result = point_result(point, units)
    guidance["progress"] = _still_needed(point.run, main)
    if guidance["drive"]:
        guidance["drive"]["progress"] = _still_needed(point.drive_run, drive)
    guidance["advice"] += _advice_on_the_mean(guidance, result)
    return guidance


def _windows(point: Point, main: Progress, drive: Progress, dials: Dials) -> dict[str, Any]:
    latest = main.latest if main.latest.values else _ambient(drive.latest)
    absolute = latest.absolute()
    waiting = [name for name in _AMBIENT if name not in absolute]
    guidance: dict[str, Any] = {
        "ready": not waiting,
        "waiting_for": [name.replace("inlet_pressure", "barometric_pressure") for name in waiting],
        **dict.fromkeys(("speed", "outlet_pressure", "mass_flow", "flow", "drive")),
        **dict.fromkeys(("meter_differential", "meter_pressure")),
        "two_speed": bool(drive.latest.values),
        "advice": [],
    }
    # Values from different sets can contradict each other; the windows then wait for a new set.
    if waiting or not _consistent(absolute):
        guidance["ready"] = False
    else:
        targets = Targets(point, latest, dials)
        guidance["two_speed"] |= needs_drive_run(point, targets.set_speed)
        guidance["speed"] = targets.speed_window(two_speed=guidance["two_speed"])
        guidance["outlet_pressure"] = targets.pressure_window()
        guidance.update(targets.flow_windows())
        guidance["advice"] = _advice(guidance, latest)
    if guidance["two_speed"]:
        guidance["drive"] = windows = drive_targets(point, drive.latest, dials)
        guidance["advice"] += [
            f"Drive run: {advice[0].lower()}{advice[1:]}"
            for window in windows.values()
            if (advice := window["advice"])
        ]
    return guidance


def _ambient(reading: Reading) -> Reading:
    names = {"barometric_pressure", *_AMBIENT} & reading.values.keys()
    values = {name: reading.values[name] for name in names}
    return replace(reading, values=values, gauge=reading.gauge & names)


def _consistent(values: Mapping[str, float]) -> bool:
    vapour = values["relative_humidity"] * saturation_pressure(values["inlet_temperature"])
    upstream = values.get("meter_pressure", math.inf)
    return vapour < values["inlet_pressure"] / 2 and values.get("meter_differential", 0) < upstream


def _advice(guidance: dict[str, Any], latest: Reading) -> list[str]:
    advice = []
    if guidance["speed"] is None:
        advice.append(
            "At its fixed speed the package misses the Mach number in this air. "
            "Bring the inlet temperature nearer the guarantee's."
        )
    shown = ("mass_flow", "flow", "meter_differential", "meter_pressure")
    flow = next((name for name in shown if name in latest.values and guidance[name]), "flow")
    windows: list[Window | None] = [guidance[name] for name in ("speed", "outlet_pressure", flow)]
    return advice + [window["advice"] for window in windows if window and window["advice"]]


def _advice_on_the_mean(guidance: dict[str, Any], result: dict[str, Any]) -> list[str]:
    """The windows follow the latest set, but the verdict follows the mean of all of them."""
    window = guidance["outlet_pressure"]
    accepted = next(row for row in result["acceptance"] if row["id"] == "outlet_pressure")
    if window and window["inside"] and accepted["passed"] is False:
        return ["The pressure is right now, but not the mean. Strike out the sets that were off."]
    return []


def _still_needed(run: Run | None, progress: Progress) -> dict[str, Any]:
    sets, seconds = len(progress.samples), (run and run.duration) or 0.0
    return {
        "sets": sets,
        "minutes": seconds / 60,
        "sets_needed": max(0, LEAST_SETS - sets),
        "minutes_needed": math.ceil(max(0.0, LEAST_DURATION - seconds) / 60),
        "unfinished": [{"index": i, "needs": needs} for i, needs in progress.unfinished.items()],
    }
