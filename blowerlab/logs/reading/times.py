"""Finding the columns that tell the time, and reading them into a timeline."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from blowerlab.logs.reading import dates
from blowerlab.logs.reading.cells import Holds, text_of
from blowerlab.logs.reading.errors import Ambiguous, LogError
from blowerlab.logs.reading.log import EPOCH, Answers, Cell, Floats, Timeline
from blowerlab.logs.reading.notes import Notes
from blowerlab.logs.reading.stamps import Stamp, split_stamp
from blowerlab.logs.reading.units import unit_as
from calculations.units import Kind

DAY = 86400
TIME_UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0}
_SPREADSHEET_DAYS_TO_1970 = 25569
_LABVIEW_SECONDS_TO_1970 = 2_082_844_800

_TIME_NAME = re.compile(
    r"time|elapsed|zeit|temps\b|tiempo|tempo\b|tijd|date|datum|epoch|^x_value$", re.IGNORECASE
)
_MILLISECONDS_NAME = re.compile(r"ms|msec|milli ?sec(ond)?s?", re.IGNORECASE)


@dataclass(frozen=True)
class TimeColumns:
    """Where a table keeps its time: in the parts of a stamp, or as a number."""

    parts: tuple[int, ...] = ()
    milliseconds: int | None = None
    number: int | None = None

    @property
    def indices(self) -> set[int]:
        return {i for i in (*self.parts, self.milliseconds, self.number) if i is not None}


def find_time_columns(
    names: list[str], units: list[str], kinds: list[Holds], first_row: list[Cell]
) -> TimeColumns:
    first = {kind: kinds.index(kind) for kind in kinds}
    numeric = [i for i, kind in enumerate(kinds) if kind is Holds.NUMBER]
    if Holds.STAMP in first:
        parts = [first[Holds.STAMP]]
    elif Holds.CLOCK in first:
        compact = (i for i in numeric if re.fullmatch(r"date|datum", names[i], re.IGNORECASE))
        day = first.get(Holds.DATE, next(compact, None))
        parts = [i for i in (day, first[Holds.CLOCK]) if i is not None]
    else:
        timed = (
            i for i in numeric if _TIME_NAME.search(names[i]) or _time_unit(names[i], units[i])
        )
        return TimeColumns(number=next(timed, None))
    parts += [i for i, cell in enumerate(first_row) if text_of(cell).upper() in ("AM", "PM")][:1]
    milliseconds = (i for i in numeric if _MILLISECONDS_NAME.fullmatch(names[i]))
    return TimeColumns(tuple(parts), next(milliseconds, None))


def _time_unit(name: str, unit: str) -> str | None:
    text = unit or name
    return "ms" if _MILLISECONDS_NAME.fullmatch(text) else unit_as(text, Kind.DURATION)


class StampColumn:
    """Collects the stamps row by row. Their dates are read once all have been seen."""

    def __init__(self, parts: tuple[int, ...], dated: bool) -> None:
        self.parts, self.dated = parts, dated
        self._dates: dict[str, int] = {}
        self._rows: list[tuple[int, float, float]] = []
        self._has_seconds = self._is_clock = False

    def add(self, cells: list[Cell]) -> bool:
        """False if the row has no stamp."""
        texts = [cells[i] for i in self.parts]
        stamp = split_stamp(" ".join(t if isinstance(t, str) else text_of(t) for t in texts))
        if stamp is None or not self._fits(stamp):
            return False
        self._has_seconds |= stamp.has_seconds and stamp.seconds is not None
        self._is_clock |= stamp.is_clock
        offset = np.nan if stamp.utc_offset is None else stamp.utc_offset
        day = self._dates.setdefault(stamp.date, len(self._dates))
        self._rows.append((day, stamp.seconds or 0, offset))
        return True

    def _fits(self, stamp: Stamp) -> bool:
        if not self.dated:
            return not stamp.date and stamp.seconds is not None
        # Spreadsheets write midnight as the date alone; at any other hour the time is just lost.
        near_midnight = not self._rows or not 600 < self._rows[-1][1] < DAY - 600
        if stamp.seconds is None and not (near_midnight and len(self.parts) == 1):
            return False
        return stamp.date in self._dates or bool(dates.readings(stamp.date))

    def finish(self, answers: Answers, notes: Notes) -> Timeline:
        """The timeline, with NaN for a row whose date is not one in the file's order."""
        day_numbers, seconds, offsets = np.array(self._rows).T
        if not self.dated:
            return self._without_dates(seconds, answers, notes)
        if not self._has_seconds:
            notes.remark("The stamps have no seconds, so each row counts towards its minute.")
        index = day_numbers.astype(int)
        rows = Counter(dict(zip(self._dates, np.bincount(index).tolist(), strict=True)))
        settled = dates.settle(rows, answers.date_order, notes)
        days = [(settled[t] - EPOCH.date()).days if t in settled else np.nan for t in self._dates]
        zoned = ~np.isnan(offsets)
        if zoned.any() and not zoned.all():
            raise LogError("Some stamps state a time zone and others do not. Save them all alike.")
        return Timeline(np.array(days)[index] * DAY + seconds, True, offsets if zoned[0] else None)

    def _without_dates(self, seconds: Floats, answers: Answers, notes: Notes) -> Timeline:
        could_be_minutes = not (self._has_seconds or self._is_clock) and np.diff(seconds).all()
        if could_be_minutes and answers.time_unit is None:
            raise Ambiguous(
                "time_unit",
                "Are the times hours and minutes, or minutes and seconds?",
                {"min": "Hours and minutes", "s": "Minutes and seconds"},
            )
        if could_be_minutes and answers.time_unit == "s":
            seconds = seconds / 60
        period = 3600 if seconds.max() < 3600 else DAY
        if seconds.max() <= DAY:
            seconds = np.unwrap(seconds, period=period)
        return Timeline(seconds - seconds[0], False, first_clock=float(seconds[0]))


def numeric_timeline(
    values: Floats, name: str, unit: str, answers: Answers, notes: Notes
) -> Timeline:
    """A time that is a number: counted from some epoch, or from the start of the run."""
    known = values[~np.isnan(values)]
    if not len(known):
        raise LogError(f"The column {name} holds no time.")
    typical, stated = float(np.median(known)), answers.time_unit or _time_unit(name, unit)
    if not stated and 30_000 < typical < 70_000 and np.ptp(known) < len(known) / 100:
        notes.remark(f"{name} was read as a spreadsheet's date numbers.")
        return Timeline(np.round((values - _SPREADSHEET_DAYS_TO_1970) * DAY, 2), dated=True)
    for label, seconds in (
        ("Unix time", values),
        ("Unix time in milliseconds", values / 1000),
        ("LabVIEW time", values - _LABVIEW_SECONDS_TO_1970),
    ):
        if 0.9e9 < np.nanmedian(seconds) < 2.9e9:
            notes.remark(f"{name} was read as {label}, which is in UTC.")
            return Timeline(seconds, True, np.zeros(len(values)))
    if not stated:
        if unit:
            choices = {symbol: symbol for symbol in TIME_UNITS}
            raise Ambiguous("time_unit", f"What does {name} count? {unit} is not known.", choices)
        notes.remark(f"{name} has no unit and was read as seconds.")
    return Timeline((values - known[0]) * TIME_UNITS[stated or "s"], dated=False)
