"""Reading a table's rows into columns of numbers and a timeline."""

from dataclasses import replace
from datetime import datetime
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from blowerlab.logs.reading import limits
from blowerlab.logs.reading.cells import TIMES
from blowerlab.logs.reading.dates import YEARS
from blowerlab.logs.reading.errors import LogError, NoTable
from blowerlab.logs.reading.log import EPOCH, Answers, Column, Floats, Log, Table, Timeline
from blowerlab.logs.reading.notes import Notes
from blowerlab.logs.reading.numbers import MARKS, NumberColumn, file_decimal_mark
from blowerlab.logs.reading.rows import NO_TIME, Rows
from blowerlab.logs.reading.times import numeric_timeline

BLOCK_ROWS = 256
# What loggers write for an open or overloaded input, if they must write a number.
_CODES = [-99999, -9999.9, -9999, -7999, -6999, -999.9, -999, 7999, 9999, 9999.9, 99999]
_LAST_SECOND = (datetime(YEARS.stop, 1, 1) - EPOCH).total_seconds()

Lines = NDArray[np.int64]


def read_body(table: Table, answers: Answers) -> Log:
    rows, notes = Rows(table), table.notes
    readers = _column_readers(rows)
    lines = _fill(readers, rows)
    mark = (
        MARKS.get(answers.decimal_mark or "")
        or table.decimal_mark
        or file_decimal_mark(list(readers.values()), table.separator)
    )
    values = {index: reader.finish(mark) for index, reader in readers.items()}
    timeline = _timeline(rows, values, len(lines), answers)
    timed = _in_range(timeline) if timeline else np.full(len(lines), True)
    notes.leave_out(NO_TIME, lines[~timed].tolist())
    lines = lines[timed]
    columns = [
        Column(reader.name, reader.unit, values.pop(index)[timed])
        for index, reader in readers.items()
        if index not in rows.time.indices
    ]
    if not any(column.count for column in columns):
        raise NoTable
    for column in columns:
        _drop_codes(column, lines, notes)
    if timeline:
        offsets = None if timeline.utc_offsets is None else timeline.utc_offsets[timed]
        timeline = replace(timeline, seconds=timeline.seconds[timed], utc_offsets=offsets)
        _remark_on_order(timeline, lines, notes)
    # A separator at the end of each line makes a column with neither name nor values.
    named = {reader.name for index, reader in readers.items() if table.names[index]}
    unused = {column.name for column in columns if not column.count} - named
    return Log(
        table.format,
        len(lines),
        timeline,
        [column for column in columns if column.name not in unused],
        [o for o in notes.omissions if o.column not in unused or o.reason != "empty"],
        notes.remarks,
        table.separator,
        mark,
    )


def _column_readers(rows: Rows) -> dict[int, NumberColumn]:
    readers: dict[int, NumberColumn] = {}
    taken: set[str] = set()
    for index, kind in enumerate(rows.kinds):
        name = rows.table.names[index] or f"Column {index + 1}"
        while name in taken:
            name = f"{name} #{index + 1}"
        taken.add(name)
        if index in rows.time.parts:
            continue
        if kind in TIMES:
            rows.notes.remark(f"The column {name} holds dates or times, and was not used.")
        else:
            readers[index] = NumberColumn(name, rows.table.units[index], rows.notes)
    return readers


def _fill(readers: dict[int, NumberColumn], rows: Rows) -> Lines:
    """Feed the readers block by block, so that the cells of a long file are never all in memory."""
    source = iter(rows)
    lines: list[int] = []
    while block := list(islice(source, BLOCK_ROWS)):
        numbers, cells = zip(*block, strict=True)
        lines += numbers
        limits.check_shape(len(lines), rows.width)
        columns = list(zip(*cells, strict=True))
        for index, reader in readers.items():
            reader.add(columns[index], numbers)
    if not lines:
        raise NoTable
    return np.array(lines)


def _timeline(
    rows: Rows, values: dict[int, Floats], count: int, answers: Answers
) -> Timeline | None:
    table, time = rows.table, rows.time
    if rows.stamps:
        timeline = rows.stamps.finish(answers, table.notes)
        if time.milliseconds is not None and not (timeline.seconds % 1 > 0).any():
            extra = np.nan_to_num(values[time.milliseconds]) / 1000
            timeline = replace(timeline, seconds=timeline.seconds + np.where(extra < 1, extra, 0))
    elif time.number is not None:
        name, unit = table.names[time.number], table.units[time.number]
        timeline = numeric_timeline(values[time.number], name, unit, answers, table.notes)
    elif answers.interval:
        timeline = Timeline(np.arange(count, dtype=np.float64) * answers.interval, dated=False)
    else:
        return None
    start = answers.start or table.start
    if timeline.dated or start is None:
        return timeline
    offset = start.utcoffset()
    return Timeline(
        timeline.seconds + (start.replace(tzinfo=None) - EPOCH).total_seconds(),
        dated=True,
        utc_offsets=None if offset is None else np.full(count, offset.total_seconds()),
    )


def _in_range(timeline: Timeline) -> NDArray[np.bool_]:
    earliest = 0 if timeline.dated else -_LAST_SECOND
    timed = (timeline.seconds >= earliest) & (timeline.seconds < _LAST_SECOND)
    if not timed.any():
        raise LogError("No row has a date that can be read. Check the order of day and month.")
    return timed


def _drop_codes(column: Column, lines: Lines, notes: Notes) -> None:
    """A code is a real reading if the column has others near it, as a speed of 9999 rpm would."""
    values = column.values
    for code in np.unique(values[np.isin(values, _CODES)]):
        coded = values == code
        if not (np.abs(values[~coded] - code) < 0.05 * abs(code)).any():
            notes.leave_out("an error code", lines[coded].tolist(), f"{code:g}", column.name)
            values[coded] = np.nan


def _remark_on_order(timeline: Timeline, lines: Lines, notes: Notes) -> None:
    steps = np.diff(timeline.instants)
    back = np.flatnonzero(steps < 0)
    if len(back) and (steps <= 0).all():
        notes.remark("The rows run from the latest to the earliest.")
    elif len(back):
        others = f", and {len(back) - 1:,} more times after that" if len(back) > 1 else ""
        notes.remark(f"The time goes back at line {lines[back[0] + 1]}{others}.")
