"""A file's numbers as the user would type them, with the digits that the customer wrote."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from blowerlab.core import preferences
from blowerlab.logs.reading import Ambiguous
from blowerlab.logs.reading.cells import text_of
from blowerlab.logs.reading.log import Cell
from blowerlab.logs.reading.numbers import MARKS, SPREADSHEET_TEXT, read_cell
from blowerlab.orders.schedule.table import FileColumn, has_value
from calculations.units.numbers import plain_number, quoted


def decimal_mark(columns: Sequence[FileColumn], answers: Mapping[str, str]) -> str:
    """The mark that the file shows beyond doubt. If 3,000 could be either, the user is asked."""
    marks, doubts = set(), []
    for column in columns:
        for text in (text_of(cell) for cell in column.cells if isinstance(cell, str)):
            if (number := read_cell(text)) and number.doubtful:
                doubts.append((column.name, text.removesuffix(number.unit).strip()))
            elif number and number.mark:
                marks.add(number.mark)
    if len(marks) == 1 or not doubts:
        return min(marks, default=".")
    if answer := MARKS.get(answers.get("decimal_mark", "")):
        return answer
    name, text = doubts[0]
    digits = SPREADSHEET_TEXT.sub("", text)
    raise Ambiguous(
        "decimal_mark",
        f"Is the decimal mark a point or a comma? {quoted(digits)} ({name}) can be read either "
        "way, and the rest of the file does not settle it.",
        {key: f"{key.title()}: it is {plain_number(digits, mark)}" for key, mark in MARKS.items()},
    )


def may_be_fractions(column: FileColumn) -> bool:
    """A workbook stores a cell that shows 36 % as 0.36, and weights are often written so."""
    numbers = [number for cell in column.cells if (number := read_cell(text_of(cell)))]
    largest = max((number.value for number in numbers), default=0)
    return 0 < largest <= 1 and not any(number.unit for number in numbers)


def as_typed(cell: Cell, unit: str, mark: str, *, fraction: bool = False) -> str:
    """What cannot be read stays as it is, to get its message in the grid."""
    text = text_of(cell)
    if not (number := read_cell(text)):
        return text if has_value(text) else ""
    digits = SPREADSHEET_TEXT.sub("", text).removesuffix(number.unit)
    plain = plain_number(digits, mark if isinstance(cell, str) else ".")
    if fraction:
        plain = f"{Decimal(plain).scaleb(2):f}"
    return f"{preferences.localized(plain)} {'' if number.unit == unit else number.unit}".strip()
