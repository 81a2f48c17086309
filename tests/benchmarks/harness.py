"""What a benchmark is made of.

Each `bench_NAME.py` has a generator `run()` of `Row`s. A row compares the product with a
baseline measured in the same run, so that its target holds on any machine.
"""

import statistics
import time
from contextlib import contextmanager
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    measured: str
    baseline: str
    ratio: str
    target: str
    met: bool


def at_most(work, measured, baseline, times):
    """`measured` seconds may be up to `times` the `baseline` seconds."""
    ratio = measured / baseline
    columns = duration(measured), duration(baseline), f"{ratio:.2f}×", f"≤ {times:g}×"
    return Row(work, *columns, ratio <= times)


def faster_by(work, measured, baseline, times):
    """`measured` seconds must be at least `times` faster than the `baseline` seconds."""
    ratio = baseline / measured
    columns = duration(measured), duration(baseline), f"{ratio:.2f}× faster", f"≥ {times:g}×"
    return Row(work, *columns, ratio >= times)


def under(work, measured, limit, unit):
    """An absolute limit, such as one on memory."""
    return Row(work, f"{measured:,.0f} {unit}", "", "", f"< {limit:,g} {unit}", measured < limit)


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def side_by_side(*functions, repeat=5, clock=time.perf_counter, before=lambda: None):
    """Median seconds of each function. They take turns, after a warm-up, so noise hits all.

    `before` runs ahead of each round, and is not timed.
    """
    times = [[] for _ in functions]
    for _ in range(repeat + 1):
        before()
        for function, taken in zip(functions, times, strict=True):
            start = clock()
            function()
            taken.append(clock() - start)
    return [statistics.median(taken[1:]) for taken in times]


@contextmanager
def database():
    """Give this process a throwaway, migrated PostgreSQL database. Yields the server."""
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connections

    from tests.services.processes import PostgreSQL

    with PostgreSQL() as server:
        settings.DATABASES["default"].update(HOST="127.0.0.1", PORT=server.port, NAME="postgres")
        call_command("migrate", verbosity=0)
        yield server
        connections.close_all()
