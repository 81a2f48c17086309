"""Finding where the table starts below any preamble, and its columns' names and units."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice, zip_longest

from blowerlab.logs.reading import limits
from blowerlab.logs.reading.cells import TIMES, VALUES, Holds, excerpt, holds, is_blank, text_of
from blowerlab.logs.reading.errors import NoTable
from blowerlab.logs.reading.headings import CHANNEL_LABELS, is_statistics, joined_names, label_of
from blowerlab.logs.reading.log import Cell, Row, Table
from blowerlab.logs.reading.notes import Notes
from blowerlab.logs.reading.units import is_unit, split_heading, unwrapped

PREAMBLE = "above the table"
MAX_HEADING = 100
_ROWS_JUDGED = 60
_HEADER_ROWS = 6
_LABELLED_ROWS = 12
_UNIT_LABELS = {"unit", "units", "einheit", "einheiten"}

Shape = tuple[bool, tuple[int, ...]]


def find_table(rows: Iterator[Row], format: str, separator: str | None = None) -> Table:
    sample = list(islice(rows, limits.SAMPLE_ROWS))
    filled = [row for row in sample if not is_blank(row[1])]
    limits.check_shape(columns=max((_width(cells) for _, cells in filled), default=0))
    first, width = _first_readings(filled)
    kinds = [holds(cell) for cell in filled[first][1]]
    numeric = [i for i, kind in enumerate(kinds) if kind not in (*TIMES, Holds.TEXT)]
    above = [row for row in filled[max(0, first - _LABELLED_ROWS) : first] if _is_timeless(row)]
    nearest = filled[max(0, first - _HEADER_ROWS)][0]
    # A row labelled `Ch` names the columns, however many rows of settings follow it.
    near = [row for row in above if row[0] >= nearest or label_of(row) == "ch"]
    names, units = _header_rows(
        [row for row in near if not is_statistics(row, numeric)], numeric, width
    )
    header = [units] if units else []
    cells: list[Cell] = [""] * width
    endings: list[str] = []
    if names:
        cells, endings, used = joined_names(names, [r for r in above if r is not units], numeric)
        header += used
    body_from = max(line for line, _ in header) + 1 if header else filled[first][0]
    notes = Notes()
    preamble = [row for row in filled[:first] if row[0] < body_from and row not in header]
    for row in preamble:
        notes.leave_out(PREAMBLE, [row[0]], excerpt(row[1]))
    titles, stated = headings_of(cells, units[1] if units else [])
    titles = [
        f"{a} {b}".strip()[:MAX_HEADING] for a, b in zip_longest(titles, endings, fillvalue="")
    ]
    body = chain((row for row in sample if row[0] >= body_from), rows)
    return Table(format, titles, stated, body, notes, separator, preamble=preamble)


def _is_timeless(row: Row) -> bool:
    return not any(holds(cell) in TIMES for cell in row[1])


def _width(cells: list[Cell]) -> int:
    return next((i + 1 for i in reversed(range(len(cells))) if cells[i] != ""), 0)


def _shape(cells: list[Cell]) -> Shape | None:
    """What the rows of one table share, or None for a row that holds no readings."""
    kinds = [holds(cell) for cell in cells[: limits.MAX_COLUMNS]]
    times = tuple(i for i, kind in enumerate(kinds) if kind in TIMES)[:1]
    numbers = kinds.count(Holds.NUMBER) + kinds.count(Holds.MARK)
    if not numbers or numbers + len(times) < 2:
        return None
    return kinds[0] in VALUES, times


def _first_readings(rows: list[Row]) -> tuple[int, int]:
    """The index of the first row of the commonest shape, and the usual width of such rows."""
    judged = [cells for _, cells in rows[:: max(1, len(rows) // _ROWS_JUDGED)]]
    shaped = [(shape, _width(cells)) for cells in reversed(judged) if (shape := _shape(cells))]
    if not shaped:
        raise NoTable
    timed = [shape for shape, _ in shaped if shape[1]]
    shapes = timed if len(timed) > len(shaped) / 4 else [shape for shape, _ in shaped]
    usual = Counter(shapes).most_common(1)[0][0]
    width = Counter(width for shape, width in shaped if shape == usual).most_common(1)[0][0]
    fitting = (
        index
        for index, (_, cells) in enumerate(rows)
        if _width(cells) > width / 2 and _shape(cells) == usual
    )
    return next(fitting), width


def _header_rows(
    timeless: list[Row], numeric: list[int], width: int
) -> tuple[Row | None, Row | None]:
    """The row of names and the row of units, from the rows just above the first readings."""
    units = next((row for row in reversed(timeless) if _holds_units(row[1], numeric)), None)
    others = [row for row in timeless if row is not units and _filled(row[1]) >= width / 2]
    # Channels may be named by number alone, but then there is no better row.
    worded = [row for row in others if _count(row[1], Holds.TEXT) > _count(row[1], Holds.NUMBER)]
    candidates = worded or others
    if units and label_of(units) in _UNIT_LABELS:  # then each row of the header has its label
        candidates = [row for row in others if label_of(row) in CHANNEL_LABELS][-1:] or candidates
    if not candidates:
        return (units, None) if units else (None, None)
    if units:  # the names stand right above the units, if any row does
        candidates = [row for row in candidates if row[0] == units[0] - 1] or candidates
    names = max(reversed(candidates), key=lambda row: _distinct(row[1][:width]))
    below = [row for row in worded if row[0] == names[0] + 1 and not text_of(row[1][0])]
    unit_like = (row for row in below if any(is_unit(text_of(cell)) for cell in row[1] if cell))
    return names, units or next(unit_like, None)


def _count(cells: list[Cell], kind: Holds) -> int:
    return sum(holds(cell) is kind for cell in cells)


def _filled(cells: list[Cell]) -> int:
    return len(cells) - _count(cells, Holds.NOTHING)


def _distinct(cells: list[Cell]) -> int:
    """Names differ from one another, unlike a row of `Avg`. The time's may be blank."""
    return len({text_of(cell) for cell in cells[1:]} - {""})


def _holds_units(cells: list[Cell], numeric: list[int]) -> bool:
    if text_of(cells[0]).casefold().strip("#: ") in _UNIT_LABELS:
        return True
    texts = [text for i in numeric if i < len(cells) and (text := text_of(cells[i]))]
    units = sum(unwrapped(text) != text or is_unit(text) for text in texts)
    return units > len(texts) / 2


def headings_of(name_cells: list[Cell], unit_cells: list[Cell]) -> tuple[list[str], list[str]]:
    """Each column's name and unit. A row of units counts before a unit beside the name."""
    names, units = [], []
    stated = chain(unit_cells, [""] * len(name_cells))
    for cell, unit_cell in zip(name_cells, stated, strict=False):
        heading = text_of(cell).lstrip("# ")[:MAX_HEADING]
        name, unit = split_heading(heading)
        own = unwrapped(text_of(unit_cell).lstrip("# "))[:MAX_HEADING]
        if own.strip("-–") and own.casefold().strip(": ") not in _UNIT_LABELS:
            name, unit = (name if unit == own else heading), own
        names.append(name)
        units.append(unit)
    return names, units
