"""A run as far as it has been typed.

Guidance is asked for at every entry, when all but one set is as it was. So sets and setups are
remembered by their content, and only what has changed is read again.
"""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from calculations.bl300.model import Reading, Setup
from calculations.bl300.runs import Run, Sample
from calculations.errors import InputError, Problem
from calculations.testfile.bl300 import Document, counted
from calculations.testfile.fields import validate
from calculations.testfile.readings import read_set

_FLOWS = frozenset(("mass_flow", "flow", "meter_differential"))


@dataclass(frozen=True, slots=True)
class _Keyed:
    """Lets a cache take a value that cannot be hashed."""

    key: object
    value: Any = field(compare=False)


def setup_of(document: dict[str, Any]) -> Setup:
    """Everything but the points, or `InputError`."""
    rest = {**document, "points": []}
    return _setup(_Keyed(repr(rest), rest))


@lru_cache(maxsize=64)
def _setup(document: _Keyed) -> Setup:
    return validate(Document, document.value).setup()


class _Set(NamedTuple):
    reading: Reading | None  # None if it has a fault
    needs: tuple[str, ...]  # the quantities that are faulty or missing
    sample: Sample | None


@lru_cache(maxsize=2048)
def _read(raw: _Keyed, setup: _Keyed, two_speed: bool) -> _Set:
    entered, needed, sample = read_set(raw.value, setup.value, two_speed=two_speed)
    faulty = dict.fromkeys(str(problem.path[0]) for problem in entered.problems if problem.path)
    return _Set(None if faulty else entered.reading, (*faulty, *needed), sample)


@dataclass(frozen=True, slots=True)
class Progress:
    samples: list[Sample]  # the complete sets
    unfinished: dict[int, list[str]]  # what each of the others needs, by its index
    latest: Reading  # the newest value of each quantity, from any set without a fault

    @classmethod
    def of(cls, sets: list[Any], setup: Setup, *, two_speed: bool) -> "Progress":
        rig = _Keyed((setup.stand, setup.meter), setup)
        read = {i: _read(_Keyed(repr(raw), raw), rig, two_speed) for i, raw in counted(sets)}
        return cls(
            [one.sample for one in read.values() if one.sample],
            {index: list(one.needs) for index, one in read.items() if not one.sample},
            _newest([one.reading for one in read.values() if one.reading]),
        )

    def run(self) -> Run | None:
        if len({s.reading.time.tzinfo is None for s in self.samples if s.reading.time}) > 1:
            raise InputError([Problem((), "Give the time zone for every set, or for none.")])
        return Run.of(self.samples) if self.samples else None


def _newest(readings: list[Reading]) -> Reading:
    source: dict[str, Reading] = {}
    for reading in readings:
        if not _FLOWS.isdisjoint(reading.values):  # it replaces a flow given in another way
            for name in _FLOWS:
                source.pop(name, None)
        source.update(dict.fromkeys(reading.values, reading))
    return Reading(
        {name: reading.values[name] for name, reading in source.items()},
        frozenset(name for name, reading in source.items() if name in reading.gauge),
        source["flow"].flow_reference if "flow" in source else "inlet",
    )
