"""Reading each row of the register's table into an instrument and a calibration."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from blowerlab.logs.reading.cells import is_blank, text_of
from blowerlab.logs.reading.log import Cell
from blowerlab.register import notation
from blowerlab.register.columns import HEADINGS, Table
from calculations.units import UnitError
from calculations.units.numbers import quoted

Value = str | date | bool

_DATES = ("calibrated_on", "due_on")
_ENDS = ("range_low", "range_high")
_CALIBRATION = (*_DATES, "laboratory", "certificate_number", "found_within_class")
_NOTHING = {"", "-", "–", "—", "n/a", "#n/a"}
_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "1", "x", "ja", "wahr"], True),
    **dict.fromkeys(["no", "n", "false", "0", "nein", "falsch"], False),
}
_AS_FOUND = {
    "pass": True,
    "ok": True,
    "in tolerance": True,
    "fail": False,
    "out of tolerance": False,
}
_BARE = re.compile(r"[±+\-−–]? ?[\d.]+")
_RANGE = re.compile(r"([+\-−–]?[\d.,]*\d.*?) ?(?:to|bis|\.{2,3}|…|[-–]) ?([+\-−–]?\d.*)")
_UNIT = re.compile(r"[+\-−–]?[\d.]+ ?(.*)")
_SHORTENED = re.compile(r"\d[.,]\d+E\+\d+")


@dataclass
class Entry:
    """One row. It has no value for an empty cell."""

    line: int
    instrument: dict[str, Value] = field(default_factory=dict)
    calibration: dict[str, Value] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    @property
    def tag(self) -> str:
        return str(self.instrument.get("tag", ""))

    def add_fault(self, name: str, message: str) -> None:
        self.faults.append(f"{HEADINGS[name]}: {message}" if name in HEADINGS else message)


def read_entries(table: Table, answers: Mapping[str, str]) -> list[Entry]:
    """Raises `Ambiguous` with a question, whose answer goes into `answers` under its key."""
    rows = [_filled(table, cells) for _, cells in table.rows]

    def under(*names: str) -> list[Cell]:
        return [row[name] for row in rows for name in names if name in row]

    written = notation.Notation(
        notation.decimal_mark(map(_ends_apart, under("accuracy", "range", *_ENDS)), answers),
        notation.days(under(*_DATES), answers),
        notation.percent_per_unit(under("accuracy"), answers),
    )
    entries = []
    for (line, cells), row in zip(table.rows, rows, strict=True):
        entries.append(entry := Entry(line))
        if not is_blank(cells[len(table.headings) :]):
            entry.add_fault("", "This row has more cells than there are headings.")
        for name, cell in row.items():
            try:
                values = _read(name, cell, written, _unit(table, row, name))
            except UnitError as error:
                entry.add_fault(name, str(error))
            else:
                (entry.calibration if name in _CALIBRATION else entry.instrument).update(values)
    return entries


def _filled(table: Table, cells: list[Cell]) -> dict[str, Cell]:
    known = {name: cells[place] for name, place in table.places.items() if place < len(cells)}
    return {name: cell for name, cell in known.items() if text_of(cell).lower() not in _NOTHING}


def _ends_apart(cell: Cell) -> Cell:
    return re.sub(r"\.{2,3}", " to ", cell) if isinstance(cell, str) else cell


def _unit(table: Table, row: Mapping[str, Cell], name: str) -> str:
    """For a bare number. The row's own unit is its range's, and says nothing of the accuracy."""
    own = "" if name == "accuracy" else text_of(row.get("unit", ""))
    return own or table.unit_of(name)


def _read(name: str, cell: Cell, written: notation.Notation, unit: str) -> Mapping[str, Value]:
    text = unicodedata.normalize("NFC", text_of(cell))
    if "\N{REPLACEMENT CHARACTER}" in text:
        raise UnitError(f"A letter in {quoted(text)} is garbled. Type it again, or save as XLSX.")
    match name:
        case "unit":
            return {}
        case "calibrated_on" | "due_on":
            return {name: written.day(cell)}
        case "retired" | "found_within_class":
            words = _YES_OR_NO if name == "retired" else _YES_OR_NO | _AS_FOUND
            if text.lower() not in words:
                raise UnitError(f"Write yes or no, not {quoted(text)}.")
            return {name: words[text.lower()]}
        case "accuracy" if not isinstance(cell, str) and written.percent_per_unit == 100:
            return {name: f"{cell * 100:.12g} {unit if unit.startswith('%') else '%'}"}
        case "accuracy" | "range_low" | "range_high":
            return {name: _with_unit(written.numbers(cell), unit)}
        case "range":
            return _ends(written.numbers(_ends_apart(cell)), unit)
    if _SHORTENED.fullmatch(text.upper()):
        raise UnitError(f"The spreadsheet has shortened this to {text}. Format the column as text.")
    return {name: text}


def _with_unit(text: str, unit: str) -> str:
    if not _BARE.fullmatch(text):
        return text
    if not unit:
        raise UnitError(f"{quoted(text)} needs its unit.")
    return f"{text} {unit}"


def _ends(text: str, unit: str) -> dict[str, str]:
    if not (ends := _RANGE.fullmatch(re.sub(r"(?<=\d)-(?=\d)", " to ", text))):
        raise UnitError(f"Give both ends, as 0 to 30 psig, not {quoted(text)}.")
    high = _with_unit(ends[2].strip(), unit)
    low = _with_unit(ends[1].strip(), _UNIT.sub(r"\1", high, count=1))
    return {"range_low": low, "range_high": high}
