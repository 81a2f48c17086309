"""Finding the register's table in a spreadsheet, and what each of its columns holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from blowerlab.logs.reading import Ambiguous, LogError
from blowerlab.logs.reading.cells import text_of
from blowerlab.logs.reading.log import Cell, Row
from blowerlab.logs.reading.sheet import read_sheets
from blowerlab.logs.reading.units import is_unit
from calculations.units.numbers import quoted

MAX_BYTES = 2**20
MAX_ROWS = 1000


class Column(NamedTuple):
    heading: str
    example: str
    also: str  # other headings, the likeliest first


COLUMNS = {
    "tag": Column(
        "Tag",
        "PT-07",
        "asset tag|instrument tag|asset|asset id|instrument id|gauge id|equipment id|"
        "prüfmittel|kennung|inventar|id",
    ),
    "name": Column("Name", "Pressure transmitter", "description|bezeichnung|instrument|model"),
    "serial_number": Column("Serial number", "A-20417", "sn|serien"),
    "accuracy": Column("Accuracy", "0.1 % + 0.05 %FS", "genauigkeit"),
    "range_low": Column("Range from", "0 psig", "range low|range min|min|messbereich von"),
    "range_high": Column("Range to", "30 psig", "range high|range max|max|messbereich bis"),
    "retired": Column("Retired", "no", ""),
    "calibrated_on": Column(
        "Calibrated on",
        "2026-01-15",
        "calibrated|calibration date|cal date|last calibration|last calibrated|last cal|"
        "last calibration date|last cal date|kalibriert am|kalibrierdatum",
    ),
    "due_on": Column(
        "Next due on",
        "2027-01-15",
        "due on|next due|due date|due|calibration due|cal due|calibration due date|cal due date|"
        "next calibration|next cal|next due date|fällig am|nächste kalibrierung",
    ),
    "laboratory": Column(
        "Laboratory", "Example Metrology", "calibration laboratory|cal lab|lab|calibrated by|labor"
    ),
    "certificate_number": Column("Certificate number", "C-1042", "cert|zertifikat|kalibrierschein"),
    "found_within_class": Column("Found within class", "yes", "found within its class|as found"),
}
# Other ways to give the range: both ends in one cell, and their unit in a column of its own.
_OTHERS = {
    "range": Column("Range", "", "measuring range|messbereich"),
    "unit": Column("Unit", "", "range unit|units|einheit"),
}
HEADINGS = {name: column.heading for name, column in (COLUMNS | _OTHERS).items()}

_BRACKETED = re.compile(r"[\[(]((?:[^()\[\]]|\(\w\))*)[\])]")
_NUMBER_SIGN = re.compile(r"(?<=.)(number|nummer|no|nr)$")


@dataclass(frozen=True)
class Table:
    headings: list[Cell]
    rows: list[Row]
    places: dict[str, int]  # of each known column

    @property
    def unread(self) -> list[str]:
        others = (
            one for place, one in enumerate(self.headings) if place not in self.places.values()
        )
        return list(filter(None, map(text_of, others)))

    def unit_of(self, name: str) -> str:
        """The unit in a column's heading, as in `Range to (psig)`."""
        found = _BRACKETED.search(text_of(self.headings[self.places[name]]))
        unit = found[1].strip() if found else ""
        return unit if unit.startswith("%") or is_unit(unit) else ""


def find_table(data: bytes, answers: Mapping[str, str]) -> Table:
    """Raises `LogError`, or `Ambiguous` if several sheets hold a register."""
    if len(data) > MAX_BYTES:
        raise LogError("The file is larger than 1 MB. Save the register's sheet alone.")
    sheets = read_sheets(data)
    tables = {name: table for name, sheet in sheets.items() if (table := _table(sheet.rows))}
    if not tables:
        raise LogError(
            "No row of headings was found. It needs “Tag” and at least one more of the template's."
        )
    if len(tables) > 1 and answers.get("sheet") not in tables:
        raise Ambiguous("sheet", "Which sheet do you want to import?", {one: one for one in tables})
    table = tables.get(answers.get("sheet", "")) or next(iter(tables.values()))
    if not table.rows:
        raise LogError("There are no instruments below the headings.")
    if len(table.rows) > MAX_ROWS:
        raise LogError(f"The file has more than {MAX_ROWS:,} rows. Import it in parts.")
    return table


def _table(rows: list[Row]) -> Table | None:
    for index, (line, cells) in enumerate(rows):
        keys = [_key(text_of(cell)) for cell in cells]
        chosen = {
            name: key
            for name, spellings in _SPELLINGS.items()
            if (key := next((one for one in spellings if one in keys), None))
        }
        if "tag" in chosen and len(chosen) > 1:
            if twice := next((key for key in chosen.values() if keys.count(key) > 1), None):
                heading = quoted(text_of(cells[keys.index(twice)]))
                raise LogError(f"Row {line} has two columns like {heading}. Rename one.")
            below = [row for row in rows[index + 1 :] if row[1] != cells]  # printed pages repeat it
            return Table(cells, below, {name: keys.index(key) for name, key in chosen.items()})
    return None


def _key(heading: str) -> str:
    """`Serial No.`, `serial_number` and `SERIAL #` are one heading."""
    return _NUMBER_SIGN.sub("", re.sub(r"[\W_]", "", _BRACKETED.sub("", heading).casefold()))


_SPELLINGS = {
    name: [_key(one) for one in (column.heading, *column.also.split("|"), name) if one]
    for name, column in (COLUMNS | _OTHERS).items()
}
