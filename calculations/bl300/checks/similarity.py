"""Whether the test ran at a point similar to the guaranteed one (7.2, 7.5, 7.7, 7.10)."""

from calculations.bl300.correction import pressure_setpoint, similar_speed, speed_setpoint
from calculations.bl300.point import Point
from calculations.bl300.runs import Run
from calculations.checks import Check, Rule, advised
from calculations.units import Kind, System, format_quantity, within

SPEED = Rule("speed", "Speed", "7.2", -3, 3)
WORK = Rule("work_coefficient", "Work coefficient", "7.7", -2, 2)
FLOW = Rule("flow_coefficient", "Flow coefficient", "7.7", -2, 2)
MACH = Rule("mach", "Mach number", "7.5", -5, 5)
DRIVE_SPEED = Rule("drive_speed", "Drive run: speed", "7.10", -3, 3)
DRIVE_LOAD = Rule("drive_load", "Drive run: load", "7.10", -2, 2)
_TWO_SPEED = "In a two-speed test the drive run is at the guarantee's speed."


def speed_deviation(point: Point, speed: float) -> float:
    return (point.target.speed / speed - 1) * 100


def needs_drive_run(point: Point, speed: float) -> bool:
    """Whether a run at this speed is only valid as one half of a two-speed test."""
    package = point.setup.package
    off_speed = not within(speed_deviation(point, speed), SPEED.lower, SPEED.upper)
    return package.dynamic and package.variable_speed and off_speed


def similarity_checks(point: Point, run: Run, units: System) -> list[Check]:
    assert point.correction is not None
    package, target, test = point.setup.package, point.target, run.duty
    work = point.correction.corrected_work / point.correction.guarantee_work - 1
    flow = point.correction.on_stand.flow / target.flow - 1
    mach = test.speed / similar_speed(target, test.inlet) - 1
    two_speed = _TWO_SPEED if point.drive_run else ""
    checks = [
        SPEED.judge(speed_deviation(point, test.speed), "", exempt=two_speed),
        WORK.judge(work * 100, ""),
        FLOW.judge(flow * 100, ""),
        MACH.judge(mach * 100, "", exempt="" if package.dynamic else "For dynamic machines only."),
    ]
    for check in checks:
        if check["status"] == "violated":
            advised(check, _advice(check, point, run, units))
    return checks


def _advice(check: Check, point: Point, run: Run, units: System) -> str:
    package, target, test = point.setup.package, point.target, run.duty
    verb = "Lower" if (check["value"] or 0) > 0 else "Raise"
    if check["id"] == WORK.id:
        pressure = pressure_setpoint(package, target, test.inlet, test.speed)
        setpoint = format_quantity(pressure, Kind.PRESSURE, units)
        return f"{verb} the total outlet pressure to just above {setpoint}."
    if check["id"] == FLOW.id:
        flow = format_quantity(target.flow * test.speed / target.speed, Kind.FLOW, units)
        return f"{verb} the inlet flow to {flow}. If it cannot be adjusted, agree a deviation."
    if check["id"] == MACH.id and not package.variable_speed:
        return "At a fixed speed, only an inlet temperature nearer the guarantee's mends this."
    speed = speed_setpoint(package, target, test.inlet)
    advice = f"Run at {format_quantity(speed, Kind.SPEED, units)}"
    if needs_drive_run(point, speed) and not point.drive_run:
        return f"{advice} and add a drive run: this air calls for a two-speed test (7.10)."
    return f"{advice}."


def drive_checks(point: Point, run: Run, units: System) -> list[Check]:
    assert point.correction is not None
    if point.drive_run is None:
        if needs_drive_run(point, run.duty.speed):
            missing = "There is no drive run yet."
            return [rule.record("not_assessed", missing) for rule in (DRIVE_SPEED, DRIVE_LOAD)]
        single = "This is not a two-speed test."
        return [rule.record("not_applicable", single) for rule in (DRIVE_SPEED, DRIVE_LOAD)]
    drive, power = point.drive_run.duty, point.correction.stand_power
    return [
        DRIVE_SPEED.judge(
            speed_deviation(point, drive.speed),
            f"Run at {format_quantity(point.target.speed, Kind.SPEED, units)}.",
        ),
        DRIVE_LOAD.judge(
            (drive.power / power - 1) * 100,
            f"Throttle the package so that it draws {format_quantity(power, Kind.POWER, units)}.",
        ),
    ]
