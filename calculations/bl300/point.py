"""One guarantee point with its runs, corrected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from calculations.bl300.correction import Correction, adapt, correct, speed_from_test
from calculations.bl300.model import Change, Duty, Guarantee, Setup
from calculations.bl300.runs import Run
from calculations.checks import Agreement

AgreedDeviation = Agreement


@dataclass(frozen=True, slots=True)
class Point:
    name: str
    setup: Setup
    guarantee: Guarantee
    target: Duty  # the guarantee, adapted to what is on the stand
    run: Run | None
    drive_run: Run | None
    correction: Correction | None
    agreed: Mapping[str, Agreement] = field(default_factory=dict)  # by check id
    changes: Sequence[Change] = ()
    weight: float | None = None  # its share of the duty, as a fraction
    geometry: str = ""  # the setting of vanes or valves as tested

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.run, self.drive_run) if run]


def evaluate_point(
    name: str,
    setup: Setup,
    guarantee: Guarantee,
    runs: tuple[Run | None, Run | None],
    agreed: Mapping[str, Agreement],
) -> Point:
    run, drive_run = runs
    duty = guarantee.duty
    checklist = setup.checklist.at(duty.flow, duty.inlet, setup.standard_air)
    if checklist is not setup.checklist:
        setup = replace(setup, checklist=checklist)
    if run and not guarantee.names_speed:
        speed = speed_from_test(setup.package, duty, run.duty.inlet, run.duty.speed)
        guarantee = replace(guarantee, duty=replace(duty, speed=speed))
    target = adapt(guarantee.duty, checklist)
    correction = correct(setup, guarantee.duty, target, run, drive_run) if run else None
    return Point(name, setup, guarantee, target, run, drive_run, correction, agreed)
