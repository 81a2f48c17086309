"""Every reading set as it was entered, in lines of fixed-pitch text.

WeasyPrint lays out a line of text many times faster than a row of table cells, and a log can have
thousands. Channels that do not fit across the page continue in a further block.
"""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from calculations.bl300.quantities import READING_QUANTITIES
from calculations.testfile.bl300 import AcceptanceTestFile
from calculations.testfile.readings import is_struck_out
from calculations.units import Kind, UnitError, parse_quantity, unit_label
from reports.pdf.content import Json

LINE_LENGTH = 117  # characters of 7 pt Noto Sans Mono across A4, the narrower paper
LINES_TOGETHER = 5
GAP = "  "
NOTHING = "–"

_KINDS = {"duration": Kind.DURATION} | {name: q.kind for name, q in READING_QUANTITIES.items()}
_SHORTER = {
    "temperature": "temp.",
    "pressure": "press.",
    "Barometric": "Baro.",
    "Relative humidity": "Rel. humid.",
    "differential": "diff.",
    "frequency": "freq.",
    "Package input": "Input",
    "Inlet volume": "Inlet",
}


class _Channel(NamedTuple):
    """A probe that changes its unit on the way gets a second column: nothing is converted."""

    order: int
    quantity: str
    probe: int
    unit: str


@dataclass(frozen=True)
class _Column:
    heading: list[str]
    cells: list[str]
    width: int

    @classmethod
    def of(cls, title: str, unit: str, cells: list[str]) -> "_Column":
        width = max(map(len, [*title.split(), unit, *cells]))
        return cls([*textwrap.wrap(title, width), unit], cells, width)


def local_time(text: str | None, zone: ZoneInfo) -> datetime | None:
    """The lab's wall-clock time. A time without a zone is taken as that already."""
    if not text:
        return None
    time = datetime.fromisoformat(text.strip())
    return time.astimezone(zone).replace(tzinfo=None) if time.tzinfo else time


def days_tested(points: list[Json], zone: ZoneInfo) -> list[date]:
    """The first and the last day on which a run began; empty if no set has a time."""
    measured = (point[key] for point in points for key in ("measured", "drive_measured"))
    days = [time.date() for run in measured if run and (time := local_time(run["start"], zone))]
    return [min(days), max(days)] if days else []


def runs(document: AcceptanceTestFile, points: list[Json], zone: ZoneInfo) -> list[Json]:
    found = []
    for entry, point in zip(document.points, points, strict=True):
        main = ", similarity run" if entry.drive_readings else ""
        for suffix, sets in ((main, entry.readings), (", drive run", entry.drive_readings)):
            if sets:
                found.append({"heading": point["heading"] + suffix, **_run(sets, zone)})
    return found


def _run(sets: list[Any], zone: ZoneInfo) -> Json:
    struck = {index: each["struck_out"] for index, each in enumerate(sets) if is_struck_out(each)}
    numbers = [f"{'*' * (index in struck)}{index + 1}" for index in range(len(sets))]
    keys = [_Column.of("Set", "", numbers)]
    if any(each.get("time") for each in sets):
        keys.append(_Column.of("Date and time", "", [_stamp(each, zone) for each in sets]))
    room = LINE_LENGTH - sum(column.width for column in keys) - len(GAP) * (len(keys) - 1)
    return {
        "blocks": [_block([*keys, *part], struck) for part in _across(_channels(sets), room)],
        "struck": [(index + 1, reason) for index, reason in struck.items()],
    }


def _stamp(reading_set: Json, zone: ZoneInfo) -> str:
    try:
        time = local_time(str(reading_set.get("time") or ""), zone)
    except (ValueError, OverflowError):  # a struck-out set need not be valid
        return "?"
    return time.isoformat(" ", "seconds") if time else NOTHING


def _channels(sets: list[Json]) -> list[_Column]:
    cells: dict[_Channel, dict[int, str]] = {}
    for order, (name, kind) in enumerate(_KINDS.items()):
        for index, reading_set in enumerate(sets):
            given = reading_set.get(name)
            for probe, raw in enumerate(given if isinstance(given, list) else [given]):
                if raw is not None:
                    digits, unit = _read(raw, kind)
                    cells.setdefault(_Channel(order, name, probe, unit), {})[index] = digits
    several = {channel.quantity for channel in cells if channel.probe}
    return [
        _Column.of(
            _title(channel, numbered=channel.quantity in several),
            channel.unit and unit_label(channel.unit),
            [cells[channel].get(index, NOTHING) for index in range(len(sets))],
        )
        for channel in sorted(cells)
    ]


def _read(raw: object, kind: Kind) -> tuple[str, str]:
    try:
        quantity = parse_quantity(raw, kind)
    except UnitError:  # a struck-out set need not be valid
        return "?", ""
    return quantity.number, quantity.unit


def _title(channel: _Channel, *, numbered: bool) -> str:
    known = READING_QUANTITIES.get(channel.quantity)
    title = known.label if known else "Lasts"
    for long, short in _SHORTER.items():
        title = title.replace(long, short)
    return f"{title} {channel.probe + 1}" if numbered else title


def _across(columns: list[_Column], room: int) -> list[list[_Column]]:
    """The fewest blocks that fit, filled evenly."""
    fewest = len(list(_filled(columns, room)))
    narrowest = next(n for n in range(room + 1) if len(list(_filled(columns, n))) == fewest)
    return list(_filled(columns, narrowest))


def _filled(columns: list[_Column], room: int) -> Iterator[list[_Column]]:
    part: list[_Column] = []
    for column in columns:
        if part and sum(each.width + len(GAP) for each in [*part, column]) > room:
            yield part
            part = []
        part.append(column)
    yield part


def _block(columns: list[_Column], struck: dict[int, str]) -> Json:
    depth = max(len(column.heading) for column in columns)
    padded = [
        [text.rjust(c.width) for text in [""] * (depth - len(c.heading)) + c.heading + c.cells]
        for c in columns
    ]
    lines = [GAP.join(cells) for cells in zip(*padded, strict=True)]
    rows = [
        format_html("<s>{}</s>", line) if index in struck else escape(line)
        for index, line in enumerate(lines[depth:])
    ]
    starts = range(0, len(rows), LINES_TOGETHER)
    return {
        "heading": "\n".join(lines[:depth]),
        "groups": [SafeString("\n".join(rows[at : at + LINES_TOGETHER])) for at in starts],
    }
