from datetime import UTC, date, datetime

import pytest
from django.utils import timezone

from blowerlab.bench.times import parse_time
from calculations.errors import InputError

DAY = date(2026, 3, 4)


@pytest.fixture(autouse=True)
def _in_utc():
    with timezone.override(UTC):
        yield


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("9:10 AM", "03-04 09:10"),
        ("9:10\N{NARROW NO-BREAK SPACE}p.m.", "03-04 21:10"),
        ("12:05am", "03-04 00:05"),
        ("12:05 PM", "03-04 12:05"),
        ("9 am", "03-04 09:00"),
        ("8.10", "03-04 08:10"),
        ("8,10", "03-04 08:10"),
        ("8.10.30", "03-04 08:10:30"),
        ("10:05:00 AM", "03-04 10:05"),
        ("10:05:07.250", "03-04 10:05:07"),
        ("3/13/2026 10:10", "03-13 10:10"),
        ("13/3/2026 10:10", "03-13 10:10"),
        ("3/13/26, 2:10 PM", "03-13 14:10"),
        ("3/4/2026 10:10", "03-04 10:10"),
        ("4/3/2026 10:10", "03-04 10:10"),
        ("05.06.2026 10.10", "06-05 10:10"),
        ("2026/3/5 10:10", "03-05 10:10"),
        ("2026-03-13T10:10:00+01:00", "03-13 09:10"),
    ],
)
def test_times_as_people_type_and_paste_them(typed, meant):
    assert parse_time(typed, DAY) == datetime.fromisoformat(f"2026-{meant}Z")


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("5/6/2026 10:10", "could be 6 May or 5 June"),
        ("26/03/13 10:10", "year of 26/03/13 in full"),
        ("13/13/2026 10:10", "no such date"),
        ("13:10 PM", "from 1 to 12"),
        ("8.1", "Write the time as"),
        ("8", "Write the time as"),
        ("0.38194", "Write the time as"),
        ("24:00", "hours up to 23"),
    ],
)
def test_a_doubtful_time_is_refused_with_its_cause(typed, why):
    with pytest.raises(InputError, match=why):
        parse_time(typed, DAY)
