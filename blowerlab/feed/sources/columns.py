"""A log's columns as channels."""

import math

from blowerlab.feed import wire
from blowerlab.feed.readings import gap
from blowerlab.feed.schema import File
from blowerlab.feed.sources.base import NoReading
from blowerlab.feed.wire import Reading
from blowerlab.logs.reading import Column, Log


def channels_of(log: Log, settings: File) -> list[tuple[str, str, Column | None]]:
    """Each channel's name and unit, and its column if the file has it."""
    columns = {column.name: column for column in log.columns}
    chosen = {name: columns.get(name) for name in settings.columns or columns}
    if len(chosen) > wire.MAX_CHANNELS:
        raise NoReading(f"Choose up to {wire.MAX_CHANNELS} of the file's channels, with columns.")
    return [
        ((settings.prefix + name)[: wire.MAX_NAME], column.unit if column else "", column)
        for name, column in chosen.items()
    ]


def readings_of(log: Log, row: int, settings: File) -> list[Reading]:
    readings = []
    for name, unit, column in channels_of(log, settings):
        if column is None:
            readings.append(gap(name, unit, "The file has no such column."))
        elif math.isfinite(value := float(column.values[row])):
            readings.append(Reading(name=name, unit=unit, value=value, problem=None))
        else:
            reasons = " or ".join(o.reason for o in log.omissions if o.column == column.name)
            readings.append(gap(name, unit, f"The logger's cell is {reasons or 'empty'}."))
    return readings
