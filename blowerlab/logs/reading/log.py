"""What a file was understood to hold, and the answers that settle an ambiguous one."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, timezone

import numpy as np
from numpy.typing import NDArray

from blowerlab.logs.reading.notes import Notes, Omission

Floats = NDArray[np.float64]
Lines = NDArray[np.int64]
Cell = str | float  # only a workbook has cells that are numbers already
Row = tuple[int, list[Cell]]  # with its line number

EPOCH = datetime(1970, 1, 1)
CLOCK_SET_BACK = 30  # seconds; a smaller step back is jitter


@dataclass(frozen=True)
class Answers:
    date_order: str | None = None  # dmy, mdy or ymd
    decimal_mark: str | None = None  # point or comma
    time_unit: str | None = None  # of relative time: ms, s, min or h
    start: datetime | None = None  # of the first row, where the file has no dates
    interval: float | None = None  # seconds between rows, where the file has no times
    sheet: str | None = None
    encoding: str | None = None
    good_quality: str | None = None  # what a column of quality flags says of a good reading


@dataclass
class Table:
    """A file's header, and its rows of cells still unread."""

    format: str
    names: list[str]
    units: list[str]
    rows: Iterator[Row]
    notes: Notes = field(default_factory=Notes)
    separator: str | None = None
    decimal_mark: str | None = None  # where the format states it
    start: datetime | None = None  # where the header dates a relative time
    preamble: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class Column:
    name: str
    unit: str
    values: Floats  # NaN where a row has no value

    @property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def mean(self) -> float | None:
        return float(np.nanmean(self.values)) if self.count else None


@dataclass(frozen=True)
class Timeline:
    """When each row was logged.

    If `dated`, `seconds` count from 1970 on the logger's clock, else from the first row.
    """

    seconds: Floats
    dated: bool
    utc_offsets: Floats | None = None  # seconds, where the stamps state their zone
    first_clock: float | None = None  # seconds into the day, where stamps have no date
    first_count: float = 0.0  # the seconds that a relative time shows in the first row

    def of(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Timeline":
        offsets = None if self.utc_offsets is None else self.utc_offsets[rows]
        return replace(self, seconds=self.seconds[rows], utc_offsets=offsets)

    def moment(self, row: int) -> datetime | None:
        if not self.dated:
            return None
        moment = EPOCH + timedelta(seconds=float(self.seconds[row]))
        if self.utc_offsets is None:
            return moment
        return moment.replace(tzinfo=timezone(timedelta(seconds=float(self.utc_offsets[row]))))

    @property
    def instants(self) -> Floats:
        """The seconds with any stated zone taken out, so that they can be compared."""
        return self.seconds if self.utc_offsets is None else self.seconds - self.utc_offsets


@dataclass(frozen=True)
class Log:
    format: str
    rows: int
    timeline: Timeline | None  # None for a table without times
    columns: list[Column]
    omissions: list[Omission]
    remarks: list[str]
    separator: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    lines: Lines | None = None  # of each row, in the file

    @property
    def start(self) -> datetime | None:
        times = self.timeline
        return times.moment(int(times.instants.argmin())) if times else None

    @property
    def end(self) -> datetime | None:
        times = self.timeline
        return times.moment(int(times.instants.argmax())) if times else None

    @property
    def duration(self) -> float | None:
        """Seconds from the earliest row to the latest."""
        return round(float(np.ptp(self.timeline.instants)), 6) if self.timeline else None
