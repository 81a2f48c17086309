"""What to set next for one point, and how far its runs have come."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypedDict

from calculations.air import saturation_pressure
from calculations.bl300.checks.similarity import needs_drive_run
from calculations.bl300.model import Reading
from calculations.bl300.result import point_result
from calculations.bl300.runs import LEAST_DURATION, LEAST_SETS, Run
from calculations.bl300.shapes import PointResult
from calculations.bl300.targets import Dials, Targets, drive_targets
from calculations.bl300.windows import Window
from calculations.guidance.progress import Document, PointSoFar, Progress, setup_of
from calculations.units import System

_AMBIENT = ("inlet_pressure", "inlet_temperature", "relative_humidity")


class UnfinishedSet(TypedDict):
    index: int  # in its run, from 0
    needs: list[str]  # the quantities that are faulty or missing


class RunProgress(TypedDict):
    """What a run has, and what it still needs to show steady state."""

    sets: int
    minutes: float
    sets_needed: int
    minutes_needed: int
    unfinished: list[UnfinishedSet]


class DriveGuidance(TypedDict):
    speed: Window
    power: Window
    progress: RunProgress


class Guidance(TypedDict):
    """A window is None until today's air is known, and where the stand has no such dial."""

    ready: bool
    waiting_for: list[str]  # the quantities of today's air that are not read yet
    speed: Window | None
    outlet_pressure: Window | None
    mass_flow: Window | None
    flow: Window | None
    drive: DriveGuidance | None
    meter_differential: Window | None
    meter_pressure: Window | None
    two_speed: bool
    advice: list[str]
    result: PointResult  # from the sets that are complete
    progress: RunProgress


def guide(
    document: Document,
    point_index: int,
    *,
    display_units: Mapping[str, str] | None = None,
    units: System = "si",
) -> Guidance:
    """What to set next for one point of a test file.

    `display_units` maps reading quantities to the units that the stand's instruments show.
    Faults outside the reading sets raise `InputError`; a faulty set is only left out.
    """
    so_far = PointSoFar.of(setup_of(document), document["points"][point_index], point_index)
    return advise(so_far, display_units or {}, units)


def advise(so_far: PointSoFar, display_units: Mapping[str, str], units: System) -> Guidance:
    point, main, drive = so_far.point, so_far.main, so_far.drive
    latest = main.latest if main.latest.values else _ambient(drive.latest)
    absolute, dials = latest.absolute(), Dials(display_units, units)
    waiting = [name for name in _AMBIENT if name not in absolute]
    # Values from different sets can contradict each other; the windows then wait for a new set.
    targets = Targets(point, latest, dials) if not waiting and _consistent(absolute) else None
    two_speed = bool(drive.latest.values or (targets and needs_drive_run(point, targets.set_speed)))
    flows = targets.flow_windows() if targets else {}
    guidance = Guidance(
        ready=targets is not None,
        waiting_for=[name.replace("inlet_pressure", "barometric_pressure") for name in waiting],
        speed=targets.speed_window(two_speed=two_speed) if targets else None,
        outlet_pressure=targets.pressure_window() if targets else None,
        mass_flow=flows.get("mass_flow"),
        flow=flows.get("flow"),
        drive=None,
        meter_differential=flows.get("meter_differential"),
        meter_pressure=flows.get("meter_pressure"),
        two_speed=two_speed,
        advice=[],
        result=point_result(point, units),
        progress=_still_needed(point.run, main),
    )
    if targets:
        guidance["advice"] += _advice(guidance, _flow_as_read(flows, latest))
    if two_speed:
        windows = drive_targets(point, drive.latest, dials)
        progress = _still_needed(point.drive_run, drive)
        guidance["drive"] = DriveGuidance(
            speed=windows["speed"], power=windows["power"], progress=progress
        )
        guidance["advice"] += [
            f"Drive run: {advice[0].lower()}{advice[1:]}"
            for window in windows.values()
            if (advice := window["advice"])
        ]
    guidance["advice"] += _advice_on_the_mean(guidance)
    return guidance


def _ambient(reading: Reading) -> Reading:
    names = {"barometric_pressure", *_AMBIENT} & reading.values.keys()
    values = {name: reading.values[name] for name in names}
    return replace(reading, values=values, gauge=reading.gauge & names)


def _consistent(values: Mapping[str, float]) -> bool:
    vapour = values["relative_humidity"] * saturation_pressure(values["inlet_temperature"])
    upstream = values.get("meter_pressure", math.inf)
    return vapour < values["inlet_pressure"] / 2 and values.get("meter_differential", 0) < upstream


def _flow_as_read(flows: Mapping[str, Window | None], latest: Reading) -> Window | None:
    """The window of flow on the instrument that was read last."""
    read = (window for name, window in flows.items() if window and name in latest.values)
    return next(read, flows["flow"])


def _advice(guidance: Guidance, flow: Window | None) -> list[str]:
    advice = []
    if guidance["speed"] is None:
        advice.append(
            "At its fixed speed the package misses the Mach number in this air. "
            "Bring the inlet temperature nearer the guarantee's."
        )
    windows = guidance["speed"], guidance["outlet_pressure"], flow
    return advice + [window["advice"] for window in windows if window and window["advice"]]


def _advice_on_the_mean(guidance: Guidance) -> list[str]:
    """The windows follow the latest set, but the verdict follows the mean of all of them."""
    window, result = guidance["outlet_pressure"], guidance["result"]
    accepted = next(row for row in result["acceptance"] if row["id"] == "outlet_pressure")
    if window and window["inside"] and accepted["passed"] is False:
        return ["The pressure is right now, but not the mean. Strike out the sets that were off."]
    return []


def _still_needed(run: Run | None, progress: Progress) -> RunProgress:
    sets, seconds = len(progress.samples), (run and run.duration) or 0.0
    return {
        "sets": sets,
        "minutes": seconds / 60,
        "sets_needed": max(0, LEAST_SETS - sets),
        "minutes_needed": math.ceil(max(0.0, LEAST_DURATION - seconds) / 60),
        "unfinished": [{"index": i, "needs": needs} for i, needs in progress.unfinished.items()],
    }
