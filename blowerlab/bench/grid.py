"""What the grid of readings shows: its headings, and each set's cells with their messages."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NotRequired, TypedDict

from blowerlab.bench.cells import TIME, is_typed_in, stored_in
from blowerlab.bench.models import ReadingSet, Test
from blowerlab.bench.times import format_time
from blowerlab.core.preferences import localized
from blowerlab.equipment.channels import ChannelSpec, channel_labels
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.testfile.bl300 import rig_of
from calculations.testfile.readings import read_set
from calculations.testfile.values import AMBIENT
from calculations.units import format_number, unit_label, units_for

SHORT_LABELS = {"barometric_pressure": "Barometer", "power": "Input power"}


class Heading(TypedDict):
    quantity: str
    label: str
    unit: str
    units: Sequence[str]
    span: int


class BlankCell(TypedDict):
    key: str
    label: str
    unit: str
    ambient: bool


class CellState(TypedDict):
    stored: str
    text: str
    carried: bool
    message: str


class Cell(BlankCell, CellState):
    plain: NotRequired[str]  # in a row that cannot be edited


class SetState(TypedDict):
    number: int
    cells: dict[str, CellState]
    needs: str


class Row(TypedDict):
    set: ReadingSet
    number: int
    cells: list[Cell]
    needs: str
    editable: bool


@dataclass(frozen=True)
class Grid:
    test: Test
    columns: Sequence[ChannelSpec]
    two_speed: bool

    def headings(self) -> list[Heading]:
        """One for each group of probes that share a quantity and a unit."""
        return [
            {
                "quantity": quantity,
                "label": SHORT_LABELS.get(quantity, READING_QUANTITIES[quantity].label),
                "unit": unit,
                "units": units_for(READING_QUANTITIES[quantity].kind),
                "span": len(list(probes)),
            }
            for (quantity, unit), probes in groupby(self.columns, lambda c: (c.quantity, c.unit))
        ]

    def blank_cells(self) -> list[BlankCell]:
        return [BlankCell(key=TIME, label="Time", unit="", ambient=False)] + [
            {
                "key": f"{column.quantity}.{column.probe}",
                "label": label,
                "unit": column.unit,
                "ambient": column.quantity in AMBIENT,
            }
            for column, label in zip(self.columns, channel_labels(self.columns), strict=True)
        ]

    def rows(self, sets: Iterable[ReadingSet]) -> list[Row]:
        blanks, rows = self.blank_cells(), []
        for reading_set in sets:
            state = set_state(reading_set, [blank["key"] for blank in blanks], self.two_speed)
            cells: list[Cell] = [{**blank, **state["cells"][blank["key"]]} for blank in blanks]
            editable = self.test.is_editable and is_typed_in(reading_set)
            for cell in [] if editable else cells:
                cell["plain"] = self._plain(reading_set, cell)
            number, needs = state["number"], state["needs"]
            rows.append(
                Row(set=reading_set, number=number, cells=cells, needs=needs, editable=editable)
            )
        return rows

    def _plain(self, reading_set: ReadingSet, cell: Cell) -> str:
        """A cell as text. A logger's mean has more digits than anyone wants to read."""
        if cell["key"] == TIME:
            return format_time(reading_set.time, self.test.tested_on) if reading_set.time else ""
        number, _, unit = cell["stored"].partition(" ")
        if reading_set.duration and len(number) > 6:
            number = format_number(float(number), 5)
        number = localized(number)
        return number if unit in ("", cell["unit"]) else f"{number} {unit_label(unit)}"


def set_state(reading_set: ReadingSet, keys: Iterable[str], two_speed: bool) -> SetState:
    """A set's cells as stored, what is wrong with them, and what the set still needs."""
    test = reading_set.point.test
    messages: dict[str, str] = {}
    needed: dict[str, str] = {}
    if not reading_set.struck_at and not test.is_frozen:
        rig = rig_of(reading_set.point.inputs)
        entered, needed, _ = read_set(reading_set.values, rig, two_speed=two_speed)
        for problem in entered.problems:
            quantity, probe = (*problem.path, 0)[:2]
            messages[f"{quantity}.{probe}"] = localized(problem.message)
    cells: dict[str, CellState] = {
        key: {
            "stored": stored_in(reading_set, key),
            "text": _text(reading_set, key),
            "carried": key in reading_set.carried,
            "message": messages.get(key, ""),
        }
        for key in keys
    }
    needs = ", ".join(READING_QUANTITIES[name].label.lower() for name in needed)
    return {"number": reading_set.position, "cells": cells, "needs": needs}


def _text(reading_set: ReadingSet, key: str) -> str:
    if key == TIME:
        return format_time(reading_set.time) if reading_set.time else ""
    return localized(stored_in(reading_set, key))
