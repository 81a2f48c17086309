"""Filling a schedule's grid from the customer's file."""

import re
from collections.abc import Iterator, Mapping

from blowerlab.logs.reading import Ambiguous
from blowerlab.logs.reading.cells import Holds, holds, text_of
from blowerlab.orders.schedule import numbers
from blowerlab.orders.schedule.columns import COLUMNS, NAME, is_heading_of
from blowerlab.orders.schedule.grid import ScheduleGrid
from blowerlab.orders.schedule.table import FileColumn, ScheduleTable, read_table
from blowerlab.studies.forms.mapping import Heading, MappingForm
from blowerlab.studies.methods import Input
from calculations.units import Kind

_REFERRED = {"cfm": "scfm", "m3/h": "Nm3/h", "m3/min": "Nm3/min"}
_SAYS_ACTUAL = re.compile(r"\b([ai]cfm|am[3³]|actual)", re.IGNORECASE)
_SAYS_REFERRED = re.compile(r"\b(scfm|[ns]m[3³]|standard|std|norm)", re.IGNORECASE)


class ScheduleImport(MappingForm[ScheduleTable]):
    grid_class = ScheduleGrid

    def read(self, data: bytes, answers: Mapping[str, str]) -> ScheduleTable:
        table = read_table(data, answers)
        # A point named 1.2 says nothing of the decimal mark.
        values = [one for one in table.columns if not is_heading_of(NAME, one.name)]
        self.mark = numbers.decimal_mark(values, answers)
        self.fractions = {
            index for index, one in enumerate(table.columns) if _are_fractions(index, one, answers)
        }
        return table

    def fits(self, column: Heading, entry: Input) -> bool:
        return is_heading_of(entry, column.name, column.unit)

    def proposal(self, entry: Input) -> str | None:
        """Of "No.", "Condition" and "Point", the one that tells the points apart best."""
        if entry is not NAME or not self.table:
            return super().proposal(entry)
        columns = dict(zip(self.columns, self.table.columns, strict=True))
        fitting = [key for key, column in columns.items() if self.fits(column, entry)]
        fitting = fitting or [key for key in list(columns)[:1] if _words_in(columns[key])]
        return max(
            fitting,
            key=lambda key: (len({*columns[key].cells}), _words_in(columns[key])),
            default=None,
        )

    def meanings(self, column: Heading, kind: Kind) -> list[str]:
        """Buyers write cfm for scfm too. They write m³/h for Nm³/h only if they speak of those."""
        found = super().meanings(column, kind)
        if not self.table or kind is not Kind.FLOW or not found or found[0] not in _REFERRED:
            return found
        heading = f"{column.name} {column.unit}"
        in_doubt = found[0] == "cfm" or _SAYS_REFERRED.search(self.table.text)
        if in_doubt and not _SAYS_ACTUAL.search(heading):
            return [*found, _REFERRED[found[0]]]
        return found

    def cells(self, table: ScheduleTable, index: int, entry: Input) -> list[str]:
        column = table.columns[index]
        if entry.widget == "text":
            texts = map(text_of, column.cells)
            return [f"Point {text}" if entry is NAME and text.isdigit() else text for text in texts]
        fraction = index in self.fractions and entry.kind is Kind.PERCENT
        return [
            numbers.as_typed(one, column.unit, self.mark, fraction=fraction) for one in column.cells
        ]

    def clean(self) -> dict[str, object]:
        cleaned = super().clean()

        def has(name: str) -> bool:
            return bool(cleaned.get(f"{name}_column") or cleaned.get(f"{name}_value"))

        for name, other, message in (
            ("inlet_pressure", "barometric_pressure", "Give this or the barometric pressure."),
            ("power", "specific_energy", "Give this or the specific energy."),
        ):
            if not has(name) and not has(other):
                self.add_error(f"{name}_column", message)
        return cleaned

    def accept_proposals(self) -> None:
        """As if the user had confirmed each proposed column, so that what is in doubt shows."""
        self.posted = self.posted.copy()
        for entry in self.inputs:
            self.posted.setdefault(f"import-{entry.name}_column", self.proposal(entry) or "")

    def preview(self) -> Iterator[list[str]]:
        """The points as the file has them."""
        columns = self.table.columns if self.table else []
        for cells in zip(*(column.cells for column in columns), strict=True):
            yield [text_of(cell) for cell in cells]

    def unused(self) -> list[str]:
        chosen = {self[f"{entry.name}_column"].value() for entry in self.inputs}
        return [column.name for key, column in self.columns.items() if key not in chosen]


def _words_in(column: FileColumn) -> int:
    return sum(holds(cell) is Holds.TEXT for cell in column.cells)


def _are_fractions(index: int, column: FileColumn, answers: Mapping[str, str]) -> bool:
    percentages = (entry for entry in COLUMNS if entry.kind is Kind.PERCENT)
    is_percent = column.unit == "%" or any(is_heading_of(one, column.name) for one in percentages)
    if not is_percent or not numbers.may_be_fractions(column):
        return False
    if (key := f"fractions_{index}") not in answers:
        raise Ambiguous(
            key,
            f"No value of “{column.name}” is above 1. Are they fractions or percentages?",
            {"yes": "Fractions: 0.5 is 50 %", "no": "Percentages: 0.5 is 0.5 %"},
        )
    return answers[key] == "yes"
