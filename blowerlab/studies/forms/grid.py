"""A study's rows as typed. Each column posts its cells under one name, and its unit beside them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from django.http import QueryDict

from blowerlab.core import preferences
from blowerlab.studies.methods import Input
from calculations.units import UnitError, parse_quantity, units_for


@dataclass
class Column:
    input: Input
    unit: str  # for a cell that names none of its own

    @property
    def name(self) -> str:
        return f"points_{self.input.name}"

    @property
    def units(self) -> list[str]:
        return units_for(self.input.kind)


@dataclass
class Cell:
    column: Column
    text: str = ""
    error: str = ""


class Grid:
    def __init__(self, columns: list[Column], rows: Sequence[Sequence[str]]) -> None:
        """Empty rows are dropped, so that a row's number is its point's."""
        self.columns = columns
        self.rows = [
            [Cell(column, text.strip()) for column, text in zip(columns, row, strict=True)]
            for row in rows
            if any(text.strip() for text in row)
        ]
        self.error = ""

    @classmethod
    def posted(cls, inputs: Sequence[Input], data: QueryDict) -> "Grid":
        columns = [Column(entry, data.get(f"points_{entry.name}_unit", "")) for entry in inputs]
        cells = (data.getlist(column.name) for column in columns)
        return cls(columns, list(zip_longest(*cells, fillvalue="")))

    @classmethod
    def stored(cls, inputs: Sequence[Input], points: Sequence[Mapping[str, str]]) -> "Grid":
        """A column takes the unit that most of its values have. The others keep theirs."""
        columns = []
        for entry in inputs:
            used = Counter(p[entry.name].partition(" ")[2] for p in points if entry.name in p)
            usual = entry.unit(preferences.current().units)
            columns.append(Column(entry, used.most_common(1)[0][0] if used else usual))
        return cls(columns, [[_typed(point, column) for column in columns] for point in points])

    @property
    def empty_row(self) -> list[Cell]:
        return [Cell(column) for column in self.columns]

    @property
    def has_errors(self) -> bool:
        return bool(self.error) or any(cell.error for row in self.rows for cell in row)

    def points(self) -> list[dict[str, str]]:
        """The rows as the test file takes them. A cell that cannot be read gets its error."""
        return [
            {cell.column.input.name: _read(cell) for cell in row if cell.text} for row in self.rows
        ]

    def add_error(self, path: tuple[str | int, ...], message: str) -> None:
        """The path starts inside `points`."""
        match path:
            case (int(index), str(name)):
                cell = next(cell for cell in self.rows[index] if cell.column.input.name == name)
                cell.error = message
            case _:
                self.error = message if self.rows else "Enter at least one point."


def _typed(point: Mapping[str, str], column: Column) -> str:
    number, _, unit = point.get(column.input.name, "").partition(" ")
    return f"{preferences.localized(number)} {'' if unit == column.unit else unit}"


def _read(cell: Cell) -> str:
    column, mark = cell.column, preferences.current().decimal_mark
    try:
        kind = column.input.kind
        return str(parse_quantity(cell.text, kind, default_unit=column.unit, decimal_mark=mark))
    except UnitError as error:
        cell.error = str(error)
        return ""
