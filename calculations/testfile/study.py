"""What the studies have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import Annotated, TypeVar

from calculations.bl300.shapes import PointBudget
from calculations.errors import InputError, Problem
from calculations.study_results import StudyResult
from calculations.testfile.fields import MAX_PROBLEMS, quantity
from calculations.units import Expressed, Kind, Quantity, System, express
from calculations.working import Sheet, WorkedStep

MAX_POINTS = 200
MAX_TIP_SPEED = 1000  # m/s

Diameter = Annotated[Quantity, quantity(Kind.LENGTH, 0.002, 20)]
Speed = Annotated[Quantity, quantity(Kind.SPEED, 10 / 60, 500_000 / 60)]
Power = Annotated[Quantity, quantity(Kind.POWER, 0.01, 1e8)]
Difference = Annotated[Quantity, quantity(Kind.PRESSURE_DIFFERENCE, -1e6, 5e6)]
HeatCapacityRatio = Annotated[Quantity, quantity(Kind.NUMBER, 1.01, 1.7)]

Entry = TypeVar("Entry")
Outcome = TypeVar("Outcome")


class Study(ABC):
    """An evaluation that has no verdict and no uncertainty budget."""

    @abstractmethod
    def result(self, units: System = "si") -> StudyResult:
        """The result, unrounded and ready for JSON."""

    @abstractmethod
    def write(self, sheet: Sheet) -> None:
        """Put the calculation on the sheet, step by step."""

    def working(self, units: System = "si") -> list[WorkedStep]:
        sheet = Sheet(units)
        self.write(sheet)
        return [step.as_dict() for step in sheet.steps]

    def uncertainty(self, units: System = "si") -> list[PointBudget]:
        return []


def each_point(entries: Iterable[Entry], evaluate: Callable[[Entry], Outcome]) -> list[Outcome]:
    """Evaluate every point, or raise `InputError` with the faults of all of them."""
    outcomes, problems = [], []
    for index, entry in enumerate(entries):
        try:
            outcomes.append(evaluate(entry))
        except InputError as error:
            problems += [Problem(("points", index, *p.path), p.message) for p in error.problems]
    if problems:
        raise InputError(problems[:MAX_PROBLEMS])
    return outcomes


def shown(si: float, kind: Kind, units: System) -> Expressed:
    """An SI value as a study's result gives it."""
    return express(si + 0.0, kind, units)  # + 0.0 clears a −0.0


def shown_if_known(si: float | None, kind: Kind, units: System) -> Expressed | None:
    return None if si is None else shown(si, kind, units)


def expressed(source: object, kinds: Mapping[str, Kind], units: System) -> dict[str, object]:
    """The named attributes, each as `shown` gives it. A plain number stays one."""
    values = ((name, kind, getattr(source, name)) for name, kind in kinds.items())
    return {
        name: value if kind is Kind.NUMBER else shown_if_known(value, kind, units)
        for name, kind, value in values
    }


def points_named(numbers: Sequence[int]) -> str:
    """
    >>> points_named([1, 2, 3, 7])
    'points 1–3, 7'
    """
    pairs = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    runs = [[number for _, number in run] for _, run in pairs]
    spans = (f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"point{'s' if len(numbers) > 1 else ''} {', '.join(spans)}"
