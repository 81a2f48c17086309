"""Finding the points in a customer's spreadsheet, whether they run down it or across."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from blowerlab.logs.reading import Ambiguous, LogError
from blowerlab.logs.reading.cells import Holds, excerpt, holds, text_of
from blowerlab.logs.reading.header import PREAMBLE, headings_of
from blowerlab.logs.reading.log import Cell, Row
from blowerlab.logs.reading.notes import Notes, Omission
from blowerlab.logs.reading.numbers import read_cell
from blowerlab.logs.reading.sheet import read_sheets
from blowerlab.logs.reading.units import is_unit, unwrapped
from blowerlab.orders.schedule.columns import is_heading
from calculations.testfile.bl300 import MAX_POINTS

_LEAST_VALUES = 2  # a row with fewer is a title or a note
_MOST_ROWS = 1000
_NO_VALUE = re.compile(r"[-–—]*|n/?a|n\.a\.", re.IGNORECASE)
_SUMMARY = re.compile(r"((sub|grand) ?)?total\b|sum(me)?\b|weighted\b|gesamt", re.IGNORECASE)
NO_TABLE = (
    "No table of points was found. It needs headings, and for each point its flow, "
    "outlet pressure and power."
)


@dataclass(frozen=True)
class FileColumn:
    name: str
    unit: str
    cells: Sequence[Cell]


@dataclass(frozen=True)
class ScheduleTable:
    columns: list[FileColumn]
    rows: int
    omissions: list[Omission]
    remarks: list[str]
    text: str  # every word of its sheet


def read_table(data: bytes, answers: Mapping[str, str]) -> ScheduleTable:
    sheets = {name: sheet.rows for name, sheet in read_sheets(data).items()}
    found = {name: rows for name, rows in sheets.items() if any(map(_is_point, rows))}
    named = {name: rows for name, rows in sheets.items() if _names_quantities(rows)}
    if not (found := named or found):
        raise LogError(NO_TABLE)
    if len(found) > 1 and answers.get("sheet") not in found:
        raise Ambiguous("sheet", "Which sheet holds the points?", {name: name for name in found})
    name = answers["sheet"] if len(found) > 1 else next(iter(found))
    notes = Notes()
    if len(sheets) > 1:
        notes.remark(f"Of the workbook's {len(sheets)} sheets, only {name} was read.")
    return _table(found[name], notes)


def has_value(cell: Cell) -> bool:
    return not _NO_VALUE.fullmatch(text_of(cell))


def _table(rows: list[Row], notes: Notes) -> ScheduleTable:
    if len(rows) > _MOST_ROWS:
        raise LogError(f"The file has {len(rows)} rows. Save only the points, one to a row.")
    text = " ".join(text_of(cell) for _, cells in rows for cell in cells)
    if "\N{REPLACEMENT CHARACTER}" in text:
        notes.remark("Some letters could not be read. Check the names, or save the file as UTF-8.")
    if _headings_in(_turned(rows)) > _headings_in(rows):
        rows = _turned(rows)
        notes.remark("The points run across the file, so a “line” here is one of its columns.")
    names, units, body = _split(rows, notes)
    points = [cells for line, cells in body if _is_kept(line, cells, names, units, notes)]
    if not points:
        raise LogError(NO_TABLE)
    if len(points) > MAX_POINTS:
        raise LogError(f"The file has {len(points)} points, and a test holds {MAX_POINTS}.")
    by_column = zip_longest(*(cells[: len(names)] for cells in points), fillvalue="")
    columns = [
        FileColumn(name or "No heading", unit or _own_unit(name, cells), cells)
        for name, unit, cells in zip(names, units, by_column, strict=False)
        if any(map(has_value, cells))
    ]
    return ScheduleTable(columns, len(points), notes.omissions, notes.remarks, text)


def _split(rows: list[Row], notes: Notes) -> tuple[list[str], list[str], list[Row]]:
    """The names, the units, and the rows below them."""
    at = max(range(len(rows)), key=lambda index: _headings_in([rows[index]]))
    if _headings_in([rows[at]]) < _LEAST_VALUES:  # in words that are not known here
        at = next((index for index, row in enumerate(rows) if _is_point(row)), 0) - 1
        if at > 0 and _holds_units(rows[at]):
            at -= 1
    if at < 0 or _is_point(rows[at]):
        raise LogError(NO_TABLE)
    for line, cells in rows[:at]:
        notes.leave_out(PREAMBLE, [line], excerpt(cells))
    header, body = rows[at][1], rows[at + 1 :]
    units = body.pop(0)[1] if body and _holds_units(body[0]) else []
    return *headings_of(header + [""] * (len(units) - len(header)), units), body


def _is_kept(
    line: int, cells: list[Cell], names: list[str], units: list[str], notes: Notes
) -> bool:
    if not _is_point((line, cells)):
        _refuse_other_columns((line, cells), names, units)
        notes.leave_out("with no point's values", [line], excerpt(cells))
        return False
    if _SUMMARY.match(next(filter(None, map(text_of, cells)))):
        notes.leave_out("that sums the others", [line], excerpt(cells))
        return False
    width = max(index for index, name in enumerate(names, 1) if name or units[index - 1])
    if any(holds(cell) is Holds.NUMBER for cell in cells[width:]):
        raise LogError(
            f"Line {line} has numbers beyond the last heading. Name every column, and if the "
            "decimal mark is a comma, separate the cells with semicolons."
        )
    return True


def _refuse_other_columns(row: Row, names: list[str], units: list[str]) -> None:
    """A second block, such as the winter's, may repeat the headings but not change them."""
    line, cells = row
    if _headings_in([row]) > _LEAST_VALUES:
        again = zip(*headings_of(cells, []), names, units, strict=False)
        same = (
            not is_heading(name) or (name == was and unit in ("", old))
            for name, unit, was, old in again
        )
    elif _holds_units(row):
        stated = zip((unwrapped(text_of(cell)) for cell in cells), units, strict=False)
        same = (unit == old or not is_unit(unit) for unit, old in stated)
    else:
        return
    if not all(same):
        raise LogError(f"The columns change at line {line}. Give all points in the same columns.")


def _is_point(row: Row) -> bool:
    return sum(holds(cell) is Holds.NUMBER for cell in row[1]) >= _LEAST_VALUES


def _holds_units(row: Row) -> bool:
    texts = [unwrapped(text) for cell in row[1] if (text := text_of(cell))]
    return not _is_point(row) and sum(map(is_unit, texts)) >= max(2, len(texts) / 2)


def _headings_in(rows: list[Row]) -> int:
    """The most quantities that any one row names."""
    named = ([text_of(cell) for cell in cells] for _, cells in rows[:_MOST_ROWS])
    found = ({text for text in texts if is_heading(text) and not is_unit(text)} for texts in named)
    return max(map(len, found), default=0)


def _names_quantities(rows: list[Row]) -> bool:
    return max(_headings_in(rows), _headings_in(_turned(rows[:_MOST_ROWS]))) > _LEAST_VALUES


def _turned(rows: list[Row]) -> list[Row]:
    columns = zip_longest(*(cells for _, cells in rows), fillvalue="")
    return [(at, list(cells)) for at, cells in enumerate(columns, 1) if any(map(text_of, cells))]


def _own_unit(name: str, cells: Sequence[Cell]) -> str:
    """For a heading without a unit: the heading itself, as in "SCFM", or what all cells say."""
    if is_unit(name) and name:
        return name
    numbers = [read_cell(text) for cell in cells if (text := text_of(cell))]
    units = {number.unit for number in numbers if number}
    return units.pop() if len(units) == 1 else ""
