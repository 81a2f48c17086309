"""A point as far as it has been typed.

A test is evaluated at every entry, when all but one set is as it was. So setups and sets are
remembered by their content, a long run comes in batches, and only what has changed is read again.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from calculations.bl300.model import Reading, Setup
from calculations.bl300.point import Point
from calculations.bl300.runs import Run, Sample, Stretch
from calculations.errors import InputError, Problem
from calculations.testfile.bl300 import (
    AcceptanceTestFile,
    GuaranteePoint,
    counted,
    point_of,
)
from calculations.testfile.fields import validate
from calculations.testfile.readings import read_set

Document = Mapping[str, Any]  # a test file, before it is validated
T = TypeVar("T")

_FLOWS = frozenset(("mass_flow", "flow", "meter_differential"))


@dataclass(frozen=True)
class _Keyed(Generic[T]):
    """Lets a cache take a value that cannot be hashed."""

    key: str
    value: T = field(compare=False)


def setup_of(document: Document) -> Setup:
    """Everything but the points, or `InputError`."""
    rest = {**document, "points": []}
    return _setup(_Keyed(repr(rest), rest))


@lru_cache(maxsize=64)
def _setup(document: _Keyed[Document]) -> Setup:
    return validate(AcceptanceTestFile, document.value).setup()


class _Set(NamedTuple):
    reading: Reading | None  # None if it has a fault
    needs: tuple[str, ...]  # the quantities that are faulty or missing
    sample: Sample | None


@lru_cache(maxsize=2048)
def _read(raw: _Keyed[object], rig: _Keyed[Setup], two_speed: bool) -> _Set:
    entered, needed, sample = read_set(raw.value, rig.value, two_speed=two_speed)
    faulty = dict.fromkeys(str(problem.path[0]) for problem in entered.problems if problem.path)
    return _Set(None if faulty else entered.reading, (*faulty, *needed), sample)


class _Part(NamedTuple):
    stretch: Stretch
    indexes: list[int]  # of its samples' sets
    unfinished: dict[int, tuple[str, ...]]
    latest: Reading


class Batch:
    """Consecutive sets of a run, as the test file spells them. Keep it, and they are read once."""

    def __init__(self, sets: Iterable[object]) -> None:
        self.sets = list(sets)
        self._parts: dict[tuple[str, bool], _Part] = {}

    def read(self, rig: _Keyed[Setup], two_speed: bool) -> _Part:
        if (rig.key, two_speed) not in self._parts:
            sets = counted(self.sets)
            read = {i: _read(_Keyed(repr(raw), raw), rig, two_speed) for i, raw in sets}
            self._parts[rig.key, two_speed] = _Part(
                Stretch(one.sample for one in read.values() if one.sample),
                [index for index, one in read.items() if one.sample],
                {index: one.needs for index, one in read.items() if not one.sample},
                newest([one.reading for one in read.values() if one.reading]),
            )
        return self._parts[rig.key, two_speed]


@dataclass(frozen=True, slots=True)
class Progress:
    """One run so far."""

    samples: list[Sample]  # the complete sets
    unfinished: dict[int, list[str]]  # what each of the others needs, by its index
    latest: Reading  # the newest value of each quantity, from any set without a fault
    stretches: Sequence[Stretch] = ()  # the same samples, batch by batch
    places: Sequence[tuple[int, list[int]]] = ()  # each batch's start, and its samples' offsets

    @classmethod
    def of(cls, sets: Iterable[object], setup: Setup, *, two_speed: bool) -> "Progress":
        return cls.of_batches([Batch(sets)], setup, two_speed=two_speed)

    @classmethod
    def of_batches(cls, batches: Sequence[Batch], setup: Setup, *, two_speed: bool) -> "Progress":
        rig = _Keyed(repr((setup.stand, setup.meter)) if batches else "", setup)
        parts = [batch.read(rig, two_speed) for batch in batches]
        samples: list[Sample] = []
        unfinished: dict[int, list[str]] = {}
        start, places = 0, []
        for batch, part in zip(batches, parts, strict=True):
            samples += part.stretch.samples
            unfinished |= {start + i: list(needs) for i, needs in part.unfinished.items()}
            places.append((start, part.indexes))
            start += len(batch.sets)
        latest = newest([part.latest for part in parts])
        return cls(samples, unfinished, latest, [part.stretch for part in parts], places)

    def indexes(self) -> list[int]:
        """For each sample, the index of its set in the run."""
        return [start + offset for start, offsets in self.places for offset in offsets]

    def run(self) -> Run | None:
        stretches = self.stretches or [Stretch(self.samples)]
        if len({zoned for one in stretches for zoned in one.draw(_zoned)}) > 1:
            raise InputError([Problem((), "Give the time zone for every set, or for none.")])
        return Run.joined(stretches) if self.samples else None


@dataclass(frozen=True, slots=True)
class PointSoFar:
    point: Point  # evaluated from the sets that are complete
    main: Progress
    drive: Progress

    @classmethod
    def of(
        cls,
        setup: Setup,
        entry: object,
        index: int,
        runs: tuple[Sequence[Batch], Sequence[Batch]] | None = None,
    ) -> "PointSoFar":
        """Read a test file's point. `runs`, main and drive, stand in for the entry's own sets."""
        path = ("points", index)
        stated = validate(GuaranteePoint, entry, path)
        setup = stated.own_setup(setup)
        guarantee = stated.guaranteed(setup, index)
        of_main, of_drive = runs or ([Batch(stated.readings)], [Batch(stated.drive_readings)])
        drive = Progress.of_batches(
            of_drive if setup.package.dynamic else [], setup, two_speed=True
        )
        main = Progress.of_batches(of_main, setup, two_speed=bool(drive.samples))
        point = point_of(stated, index, setup, guarantee, (main.run(), drive.run()))
        return cls(point, main, drive)


def _zoned(samples: Sequence[Sample]) -> set[bool]:
    return {one.reading.time.tzinfo is not None for one in samples if one.reading.time}


def sound_part(values: object, setup: Setup) -> Reading:
    """A set that is not stored, without the quantities that have a fault."""
    entered = read_set(values, setup)[0]
    faulty = {problem.path[0] for problem in entered.problems if problem.path}
    return only(entered.reading, entered.reading.values.keys() - faulty)


def only(reading: Reading, names: Collection[str]) -> Reading:
    values = {name: value for name, value in reading.values.items() if name in names}
    return replace(reading, values=values, gauge=reading.gauge.intersection(values))


def newest(readings: Sequence[Reading]) -> Reading:
    """The last value of each quantity."""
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
