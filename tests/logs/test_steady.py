"""Minutes, merging and steady windows, on made-up runs whose answer is plain by construction."""

from zoneinfo import ZoneInfo

import numpy as np
import pytest

from blowerlab.logs.minutes import by_minute, merge, moment_of
from blowerlab.logs.reading import LogError
from blowerlab.logs.steady import steady_windows
from tests.logs.samples import read

BERLIN = ZoneInfo("Europe/Berlin")


def channels(rows, file="a", offset=0):
    """Each row is (minutes and seconds after 10:00, value)."""
    log = read("Time,P\n" + "".join(f"2026-03-13 10:{at},{value}\n" for at, value in rows))
    return by_minute(log, file, BERLIN, offset)


def test_a_minute_is_the_mean_of_its_samples_in_the_labs_zone():
    (channel,), _ = channels([("00:00", 1), ("00:20", "NAN"), ("00:59", 2), ("01:00", 7)])
    assert channel.means.tolist() == [1.5, 7]
    assert moment_of(channel.minutes[0]).isoformat() == "2026-03-13T09:00:00+00:00"


def test_a_clock_offset_moves_samples_between_minutes():
    (channel,), _ = channels([("00:00", 1), ("00:40", 2), ("01:00", 4)], offset=30)
    assert channel.means.tolist() == [1, 3]


def test_a_stamps_own_zone_counts():
    (channel,), _ = by_minute(read("Time,P\n2026-03-13T10:00:00-05:00,1\n"), "a", BERLIN)
    assert moment_of(channel.minutes[0]).hour == 15


def test_minutes_logged_twice_are_not_averaged_together():
    (channel,), twice = channels([("00:00", 1), ("01:00", 2), ("02:00", 3), ("01:10", 9)])
    assert (channel.means.tolist(), twice) == ([1, 3], 2)


def test_latest_first_is_only_an_order():
    (channel,), twice = channels([("01:00", 3), ("00:45", 2), ("00:00", 1)])
    assert (channel.means.tolist(), twice) == ([1.5, 3], 0)


def test_the_minutes_in_which_a_logger_starts_and_stops_are_not_whole():
    (channel,), _ = channels([(f"{s // 60:02}:{s % 60:02}", 1) for s in range(40, 320, 10)])
    assert [moment_of(m).minute for m in channel.whole_minutes()] == [1, 2, 3, 4]


def test_a_file_that_continues_another_joins_its_channel():
    first = channels([("00:00", 1), ("01:00", 2), ("01:10", 2)], "a")[0]
    second = channels([("01:30", 5), ("02:00", 6)], "b")[0]
    (channel,) = merge([second, first])
    assert (channel.means.tolist(), channel.files) == ([1, 3, 6], ("b", "a"))


def test_loggers_side_by_side_stay_apart():
    rows = [("00:00", 1), ("01:00", 2), ("02:00", 3)]
    assert len(merge([channels(rows, "a")[0], channels(rows, "b")[0]])) == 2


def test_more_than_a_week_is_refused():
    log = read("Time (min),P\n" + "".join(f"{m},1\n" for m in range(10_081)), start=moment_of(0))
    with pytest.raises(LogError, match="more than 7 days"):
        by_minute(log, "a", BERLIN)


def windows(values, name="outlet_temperature", minutes=None):
    minutes = np.array(minutes or range(len(values)))
    rows = [None if value is None else {name: value} for value in values]
    return [(w.start, w.end, w.settled) for w in steady_windows(minutes, rows)]


def test_ten_minutes_are_needed():
    assert windows([350] * 9) == []
    assert windows([350] * 10) == [(0, 10, True)]


@pytest.mark.parametrize(
    ("name", "low", "high", "steady"),
    [
        ("power", 99.5, 100.5, True),
        ("power", 99.49, 100.51, False),
        ("speed", 99.7, 100.3, False),
        ("outlet_temperature", 350, 351.11, True),
        ("outlet_temperature", 350, 351.12, False),
    ],
)
def test_table_3_is_the_limit(name, low, high, steady):
    assert bool(windows([low, high] * 5, name)) == steady


def test_each_plateau_is_a_window():
    power = [80] * 12 + [90] + [100] * 15 + [60] * 3
    assert windows(power, "power") == [(0, 12, True), (13, 28, True)]


def test_a_slow_warm_up_is_skipped_although_it_passes_table_3():
    # 40·exp(−t/15) K is within 2 °F of its end from minute 54, but falls by a quarter of that in
    # ten minutes only from minute 64.
    ((start, end, settled),) = windows([350 - 40 * np.exp(-t / 15) for t in range(120)])
    assert (start, end, settled) == (pytest.approx(64, abs=1), 120, True)


def test_a_run_that_only_drifts_is_offered_as_unsettled():
    assert windows([350 + 0.08 * t for t in range(12)]) == [(0, 12, False)]


def test_the_last_minute_of_a_change_is_not_part_of_the_window():
    assert windows([349.1] + [350] * 12 + [349.1]) == [(1, 13, True)]


def test_noise_is_not_drift():
    for seed in range(20):
        noisy = np.random.default_rng(seed).normal(350, 0.12, 40).tolist()
        assert any(end - start >= 36 and settled for start, end, settled in windows(noisy)), seed


def test_a_faulty_minute_or_a_long_gap_ends_a_window_but_one_missing_minute_does_not():
    assert windows([350] * 6 + [None] + [350] * 6) == []
    assert windows([350] * 12, minutes=[*range(6), *range(10, 16)]) == []
    assert windows([350] * 12, minutes=[*range(6), *range(7, 13)]) == [(0, 13, True)]


def test_a_slow_logger_needs_three_sets():
    assert windows([350] * 2, minutes=[0, 10]) == []
    assert windows([350] * 3, minutes=[0, 5, 10]) == [(0, 11, True)]
