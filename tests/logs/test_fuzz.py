"""A short seeded run. For a long one: FUZZ_RUNS=5000 pytest tests/logs/test_fuzz.py"""

import math
import os
import random
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from blowerlab.logs.reading import Ambiguous, Answers, LogError, read_log
from blowerlab.logs.reading.summary import describe_format, describe_period
from tests.logs.samples import FILES, read, sample, values

pytestmark = pytest.mark.filterwarnings("error")

RUNS = int(os.environ.get("FUZZ_RUNS", "60"))
SPLINTERS = [
    *(bytes([byte]) for byte in b"\"\n\r\t\0,;|.:-+/ eE_[]()#'09\xff\xb0"),
    *(word.encode() for word in ("NAN", "1e999", "9" * 30, "Z", " PM", "+99:99", "²", "٣", "")),
    *(word.encode() for word in ("X_Value", "Channels", "TOA5", "sep=;\n", "Time", "1e300")),
]


def damaged(data, chance):
    lines = data.splitlines(keepends=True)[: chance.choice([2, 6, 9, 30])]
    for _ in range(chance.randint(1, 6)):
        row, kind = chance.randrange(len(lines)), chance.random()
        line = lines[row]
        at = chance.randint(0, len(line))
        if kind < 0.6:
            lines[row] = line[:at] + chance.choice(SPLINTERS) + line[at + chance.randint(0, 9) :]
        elif kind < 0.75:
            lines[row] = chance.choice(lines)
        elif kind < 0.85:
            lines[row] = line[:at]
        else:
            lines = [
                each.replace(line[at : at + 2] or b",", chance.choice(SPLINTERS)) for each in lines
            ]
    return b"".join(lines)


def read_answering(data, chance):
    """Every answer that is offered must lead on: to a log, a refusal or another question."""
    answers = chance.choice([{}, {"start": datetime(2026, 3, 13), "interval": 1.0}])
    while True:
        try:
            return read_log(data, Answers(**answers))
        except Ambiguous as question:
            assert question.key not in answers
            answers[question.key] = chance.choice(list(question.choices))
        except LogError:
            return None


@pytest.mark.parametrize(
    "name", sorted(path.name for path in FILES.iterdir() if path.suffix in (".csv", ".dat", ".lvm"))
)
def test_a_damaged_file_is_read_or_refused(name):
    for seed in range(RUNS):
        chance = random.Random(f"{name}{seed}")
        data = damaged(sample(name), chance)
        if log := read_answering(data, chance):
            assert describe_format(log) and describe_period(log)
            for column in log.columns:
                lost = sum(o.count for o in log.omissions if o.column == column.name)
                assert len(column.values) == log.rows <= column.count + lost, data
                assert column.mean is None or math.isfinite(column.mean), data


def test_a_damaged_workbook_is_read_or_refused():
    for seed in range(RUNS // 10):
        chance = random.Random(seed)
        data = bytearray(sample("workbook.xlsx"))
        data[chance.randrange(4, len(data))] = chance.randrange(256)
        log = read_answering(bytes(data), chance)
        assert log is None or log.rows == 150


@given(
    rows=st.lists(st.tuples(*[st.integers(-(10**7), 10**7)] * 2), min_size=1, max_size=20),
    dialect=st.sampled_from([",.", ";,", ";.", "\t,", "\t."]),
    stamp=st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %X", "%m/%d/%Y %I:%M:%S %p"]),
    start=st.datetimes(datetime(2026, 3, 13), datetime(2026, 3, 30)),
    preamble=st.sampled_from(["", "Cell 2\n\n", "Range;1;2\n"]),
    encoding=st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_what_is_written_is_read_back(rows, dialect, stamp, start, preamble, encoding):
    separator, mark = dialect
    start = start.replace(microsecond=0)
    lines = [["Time", "A", "B"]] + [
        [f"{start + timedelta(minutes=i):{stamp}}"]
        + [f"{n / 100:.2f}".replace(".", mark) for n in row]
        for i, row in enumerate(rows)
    ]
    log = read(preamble + "\n".join(map(separator.join, lines)), encoding)
    assert log.start == start
    assert values(log, "B") == [b / 100 for _, b in rows]
