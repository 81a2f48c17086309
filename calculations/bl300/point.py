"""One guarantee point with its runs, corrected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calculations.bl300.correction import Correction, adapt, correct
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

    @property
    def runs(self) -> list[Run]:
        return [run for run in (self.run, self.drive_run) if run]


def evaluate_point(
    name: str,
    setup: Setup,
    guarantee: Guarantee,
    runs: tuple[Run | None, Run | None],
    agreed: Mapping[str, Agreement],
    changes: Sequence[Change] = (),
) -> Point:
    run, drive_run = runs
    target = adapt(guarantee.duty, setup.checklist)
    correction = correct(setup, guarantee.duty, target, run, drive_run) if run else None
    return Point(name, setup, guarantee, target, run, drive_run, correction, agreed, changes)
