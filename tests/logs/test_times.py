from datetime import datetime

import pytest

from blowerlab.logs.reading import Ambiguous, LogError
from tests.logs.samples import left_out, read


def log_of(*stamps, header="Time", **answers):
    return read("\n".join([f"{header};P", *(f"{stamp};1.5" for stamp in stamps)]), **answers)


@pytest.mark.parametrize(
    "stamp",
    [
        "2026-03-13T14:05:09",
        "2026/3/13 14:05:09",
        "13.03.2026 14:05:09",
        "13.03.26, 14:05:09 Uhr",
        "13/03/2026 14:05:09",
        "3/13/26 2:05:09 PM",
        "03-13-2026 02:05:09 p.m.",
        "13-Mar-26 14:05:09",
        "13. März 2026 14:05:09",
        "Friday, March 13th, 2026 2:05:09 PM",
        "Fri Mar 13 14:05:09 2026",
        "14:05:09 13/03/2026",
        "20260313_140509",
        "2026-03-13 14.05.09",
        "2026年3月13日 14:05:09",
        "46094.586909722",
    ],
)
def test_spellings_of_one_moment(stamp):
    assert log_of(stamp).start == datetime(2026, 3, 13, 14, 5, 9)


@pytest.mark.parametrize(
    ("stamp", "start"),
    [
        ("2026-03-13 14:05:09,25", "2026-03-13T14:05:09.250000"),
        ("3/13/2026 14:05:09:025", "2026-03-13T14:05:09.025000"),
        ("3/13/2026 12:05:09 AM", "2026-03-13T00:05:09"),
        ("3/13/2026 12:05:09 PM", "2026-03-13T12:05:09"),
        ("2026-03-13T14:05:09Z", "2026-03-13T14:05:09+00:00"),
        ("2026-03-13T14:05:09-05:30", "2026-03-13T14:05:09-05:30"),
        ("1773410709", "2026-03-13T14:05:09+00:00"),
        ("1773410709000", "2026-03-13T14:05:09+00:00"),
    ],
)
def test_fractions_halves_of_the_day_and_zones(stamp, start):
    assert log_of(stamp).start.isoformat() == start


@pytest.mark.parametrize(
    ("header", "stamp"),
    [
        ("Date;Time;ms", "2026-03-13;14:05:09;500"),
        ("Time;Date", "14:05:09.5;20260313"),
        ("Date;Time;Half", "3/13/2026;2:05:09.5;PM"),
        ("Day;Month;Year;Hour;Minute;Second", "13;3;2026;14;5;9.5"),
        ("Year;Month;Day;Time", "2026;3;13;14:05:09.5"),
        ("Date;Hour;Min;Sec;ms", "2026-03-13;14;5;9;500"),
    ],
)
def test_a_stamp_spread_over_columns(header, stamp):
    assert log_of(stamp, header=header).start == datetime(2026, 3, 13, 14, 5, 9, 500000)


@pytest.mark.parametrize(
    ("day", "orders"), [("03/04/2026", ["dmy", "mdy"]), ("26/03/13", ["dmy", "ymd"])]
)
def test_it_asks_for_the_order_of_day_and_month(day, orders):
    with pytest.raises(Ambiguous) as question:
        log_of(f"{day} 10:00:00")
    assert (question.value.key, list(question.value.choices)) == ("date_order", orders)


def test_the_order_is_settled_by_an_answer_by_a_later_date_or_by_not_mattering():
    assert log_of("03/04/2026 10:00:00", date_order="dmy").start.month == 4
    assert log_of("03/12/2026 23:59:00", "03/13/2026 00:00:00").start.month == 3
    assert log_of("03/03/2026 10:00:00").start.month == 3


@pytest.mark.parametrize(
    ("header", "zone"), [("Time (UTC)", "+00:00"), ("Date Time, GMT-05:00", "-05:00")]
)
def test_a_zone_in_the_heading(header, zone):
    assert log_of("2026-03-13 10:00:00", header=header).start.isoformat().endswith(zone)


def test_an_hour_meter_is_not_taken_for_the_time():
    assert log_of("1200;0", "1200;10", header="Run time (h);Time (s)").duration == 10


def test_one_damaged_date_does_not_settle_the_order():
    with pytest.raises(Ambiguous):
        log_of(*["03/04/2026 10:00:00"] * 100, "03/14/2026 10:00:00")


def test_dates_in_two_orders_are_asked_about_and_the_misfits_counted():
    stamps = "13/03/2026 10:00:00", "03/13/2026 10:00:10"
    with pytest.raises(Ambiguous, match="does not fit"):
        log_of(*stamps)
    assert left_out(log_of(*stamps, date_order="dmy")) == {("with no readable time", None): [3]}


def test_dates_with_points_are_day_first_and_say_so():
    log = log_of("03.04.2026 10:00:00")
    assert (log.start.month, "read day first" in log.remarks[0]) == (4, True)


def test_a_date_alone_is_midnight_next_to_midnight():
    assert log_of("2026-03-13 23:59:50", "2026-03-14", "2026-03-14 00:00:10").rows == 3


@pytest.mark.parametrize(
    ("header", "stamps", "duration"),
    [
        ("Elapsed (min)", ("0", "1.5"), 90),
        ("t [ms]", ("500", "2500"), 2),
        ("Zeit", ("0", "10"), 10),
        ("Time", ("23:59:50", "00:00:10"), 20),
        ("Time", ("23:59:50", "25:00:00"), 3610),
        ("Time", ("59:50.0", "00:10.0"), 20),
    ],
)
def test_relative_time_is_dated_by_its_start(header, stamps, duration):
    log = log_of(*stamps, header=header)
    assert (log.start, log.duration) == (None, duration)
    start = datetime(2026, 3, 13, 10)
    log = log_of(*stamps, header=header, start=start)
    assert (log.start, (log.end - start).total_seconds()) == (start, duration)


def test_it_asks_whether_two_numbers_are_hours_or_minutes():
    with pytest.raises(Ambiguous, match="minutes and seconds"):
        log_of("00:10", "00:20")
    assert log_of("00:10", "00:20", time_unit="s").duration == 10
    assert log_of("00:10", "00:20", time_unit="min").duration == 600


def test_rows_without_times_take_an_interval():
    assert log_of("20.5", "21.5", header="T").timeline is None
    assert log_of("20.5", "21.5", header="T", interval=5).duration == 5


def test_a_clock_that_goes_back_is_pointed_out():
    log = log_of(*(f"2026-03-13 10:0{minute}:00" for minute in (1, 2, 0)))
    assert log.remarks == ["The time goes back at line 4."]


def test_stamps_with_and_without_a_zone_are_refused():
    with pytest.raises(LogError, match="time zone"):
        log_of("2026-03-13 10:00:00", "2026-03-13 10:00:10Z")
