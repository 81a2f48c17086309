"""An open test's result while its readings are being taken, quick however many sets it has.

It is the calculation that `results.assess` runs on the whole test file, fed from `batches`.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from uuid import UUID

from blowerlab.accounts.models import Lab
from blowerlab.bench.batches import PointSets, batches_of
from blowerlab.bench.documents import point_entry, terms_of
from blowerlab.bench.models import Point, Run, Test, Verdict
from calculations.bl300.evaluation import AcceptanceTest
from calculations.bl300.model import Setup
from calculations.editions import NEWEST
from calculations.errors import InputError
from calculations.guidance.progress import PointSoFar, setup_of
from calculations.testfile.bl300 import MAX_SETS


@dataclass(frozen=True)
class Standing:
    test: Test
    lab: Lab
    points: Sequence[Point]
    sets: dict[UUID, PointSets]  # by point

    @classmethod
    def of(cls, test: Test, lab: Lab) -> "Standing":
        points = list(Point.objects.filter(test=test))
        return cls(test, lab, points, batches_of(points, lab.zone))

    def evaluate(self, rules: int = NEWEST) -> tuple[AcceptanceTest | None, bool]:
        """The test, unless a fault outside its sets prevents that, and whether every set counts."""
        with suppress(InputError):
            setup = setup_of({**terms_of(self.test, self.lab), "rules": rules})
            if all(_can_have(sets, setup) for sets in self.sets.values()):
                points = [
                    point_so_far(point, index, self.sets[point.pk], setup, self.lab)
                    for index, point in enumerate(self.points)
                ]
                unfinished = any(one.main.unfinished or one.drive.unfinished for one in points)
                return AcceptanceTest(setup, tuple(one.point for one in points)), not unfinished
        return None, False

    def verdict(self, rules: int = NEWEST) -> str:
        """A list or an ERP cannot see that sets were left out, so it gets no verdict then."""
        evaluation, is_whole = self.evaluate(rules)
        return evaluation.result()["verdict"] if evaluation and is_whole else Verdict.INCOMPLETE


def point_so_far(point: Point, index: int, sets: PointSets, setup: Setup, lab: Lab) -> PointSoFar:
    return PointSoFar.of(setup, point_entry(point, (), lab), index, (sets.main, sets.drive))


@lru_cache(maxsize=256)
def read_ahead(test: Test) -> None:
    """Lets a process that is new to a long test read its sets before it takes the lock."""
    if test.is_editable and not test.is_study:
        Standing.of(test, Lab.objects.get()).verdict()


def _can_have(sets: PointSets, setup: Setup) -> bool:
    """What a test file refuses in a point's runs as a whole."""
    too_long = any(sets.count(run) > MAX_SETS for run in Run)
    return not too_long and (setup.package.dynamic or not sets.is_two_speed)
