"""The run as one small chart for each quantity, with its steady windows."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from django.utils import timezone

from blowerlab.core.charts import Area, Chart, Series
from blowerlab.logs.mapping import Meaning
from blowerlab.logs.minutes import Channel, moment_of
from blowerlab.logs.sets import Mapped
from blowerlab.logs.steady import Window
from calculations.bl300.quantities import READING_QUANTITIES
from calculations.units import Kind, from_si, unit_label

MAX_POINTS = 400
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)


def run_charts(mapped: Mapped, windows: Sequence[Window], chosen: Window | None) -> list[Chart]:
    groups = defaultdict(list)
    for channel, meaning in mapped:
        if meaning.quantity and meaning.unit:
            groups[meaning].append(channel)
    if not groups:
        return []
    start = min(int(channel.minutes[0]) for group in groups.values() for channel in group)
    end = max(int(channel.minutes[-1]) + 1 for group in groups.values() for channel in group)
    run = Window(start, end)
    return [_chart(meaning, group, run, windows, chosen) for meaning, group in groups.items()]


def _chart(
    meaning: Meaning,
    channels: list[Channel],
    run: Window,
    windows: Sequence[Window],
    chosen: Window | None,
) -> Chart:
    """The chosen window is shaded, and each steady one is a bar along the foot."""
    label = READING_QUANTITIES[meaning.quantity].label
    low, high = _value_range(*meaning, channels)
    foot = (high - low) / 12
    areas = [Area(w.start - run.start, w.end - run.start, None, low - foot) for w in windows]
    if chosen and chosen.start < run.end and chosen.end > run.start:
        left, right = max(chosen.start, run.start), min(chosen.end, run.end)
        areas.insert(0, Area(left - run.start, right - run.start))
    series = [
        Series(
            channel.name[:40] if len(channels) > 1 else "",
            _points(channel, run.start),
            markers=len(channel.minutes) == 1,
        )
        for channel in channels
    ]
    extent = Series("", [(0, low - 2 * foot), (run.length, high)], line=False, markers=False)
    return Chart(
        f"{label} over the run",
        "",
        f"{label}, {unit_label(meaning.unit)}",
        [*series, extent],
        areas,
        x_ticks=_ticks(run.start, run.end),
        width=380,
        height=190,
    )


def _value_range(quantity: str, unit: str, channels: list[Channel]) -> tuple[float, float]:
    """At least about the Table 3 limit, so that mere noise does not look like a swing."""
    low = min(float(channel.means.min()) for channel in channels)
    high = max(float(channel.means.max()) for channel in channels)
    measurand, middle = READING_QUANTITIES[quantity], (low + high) / 2
    limit = measurand.fluctuation or 1
    if measurand.kind is Kind.TEMPERATURE:
        span = from_si(limit, unit, Kind.TEMPERATURE_DIFFERENCE)
    else:
        span = abs(middle) * limit / 100
    return min(low, middle - span / 2), max(high, middle + span / 2)


def _points(channel: Channel, start: int) -> list[tuple[float, float]]:
    """Each mean at the middle of its minute. A long run keeps its peaks and troughs."""
    rows = np.arange(len(channel.minutes))
    if len(rows) > MAX_POINTS:
        parts = np.array_split(rows, MAX_POINTS // 2)
        rows = np.unique([p[f(channel.means[p])] for p in parts for f in (np.argmin, np.argmax)])
    times = channel.minutes[rows] - start + 0.5
    return list(zip(times.tolist(), channel.means[rows].tolist(), strict=True))


def _ticks(start: int, end: int) -> list[tuple[float, str]]:
    days = 1440 * ((end - start) // (4 * 1440) + 1)
    step = next((step for step in _TICK_MINUTES if step * 6 >= end - start), days)
    first = timezone.localtime(moment_of(start))
    minutes = range(start + -(first.hour * 60 + first.minute) % step, end + 1, step)
    form = "%H:%M" if step < 1440 else "%d %b"
    return [(m - start, timezone.localtime(moment_of(m)).strftime(form)) for m in minutes]
