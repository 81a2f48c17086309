"""Reading a log of 8 hours at 1 Hz with 30 channels, and one ten times as long."""

import csv
import subprocess
import sys
import tempfile
import time
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

import numpy as np

from blowerlab.logs.reading import read_log
from tests.benchmarks.harness import at_most, side_by_side, under

ROWS, CHANNELS = 8 * 3600, 30
PEAK_MEMORY = """
import resource, sys
from blowerlab.logs.reading import read_log
read_log(open(sys.argv[1], "rb").read())
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(peak / (1e6 if sys.platform == "darwin" else 1e3))
"""


def write_log(path, rows):
    """Made-up readings, with a missing value about once an hour in each channel."""
    chance, start = np.random.default_rng(1), datetime(2026, 3, 13)
    levels = np.linspace(5, 900, CHANNELS)
    with path.open("w") as file:
        print("Time", *(f"Channel {n} (degC)" for n in range(CHANNELS)), sep=",", file=file)
        for row in range(rows):
            cells = [f"{value:.3f}" for value in chance.normal(levels, 0.5).tolist()]
            if row % 120 == 0:
                cells[row // 120 % CHANNELS] = "NAN"
            print(start + timedelta(seconds=row), ",".join(cells), sep=",", file=file)
    return path


def bare_pass(path):
    with path.open(newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for row in rows:
            list(map(float, row[1:]))


def read(path, rows):
    assert read_log(path.read_bytes()).rows == rows


def run():
    with tempfile.TemporaryDirectory() as folder:
        shift = write_log(Path(folder, "shift.csv"), ROWS)
        longer = write_log(Path(folder, "longer.csv"), 10 * ROWS)
        # First: a child's peak starts from that of its parent.
        peak = float(subprocess.check_output([sys.executable, "-c", PEAK_MEMORY, longer]))
        bare, once, tenfold = side_by_side(
            partial(bare_pass, shift),
            partial(read, shift, ROWS),
            partial(read, longer, 10 * ROWS),
            repeat=3,
            clock=time.process_time,
        )
    yield at_most("Read 8 h at 1 Hz, 30 channels, against csv.reader and float", once, bare, 5)
    yield at_most("Read a log ten times as long", tenfold, once, 12)
    yield under("Memory for the log ten times as long", peak, 1000, "MB")
