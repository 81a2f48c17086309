from datetime import datetime

import pytest

from blowerlab.logs.reading import LogError
from tests.logs.samples import left_out, read, values


def lvm(x_columns, *segments):
    header = (
        "LabVIEW Measurement|\nSeparator|Tab\nDecimal_Separator|,\n"
        f"X_Columns|{x_columns}\nDate|2026/03/13\nTime|09:00:00\n***End_of_Header***|\n"
    )
    return read((header + "".join(segments)).replace("|", "\t"))


def segment(time, rows, date="2026/03/13", names="T|P"):
    return (
        f"|\nChannels|2||\nDate|{date}|{date}|\nTime|{time}|{time}|\nY_Unit_Label|degC|kW|\n"
        "X_Dimension|Time|Time|\nX0|0,0E+0|0,0E+0|\nDelta_X|2,000|2,000|\n***End_of_Header***|||\n"
        f"X_Value|{names}|Comment\n{rows}"
    )


def elapsed(log):
    return (log.timeline.seconds - log.timeline.seconds[0]).tolist()


def test_without_x_values_each_segment_is_timed_from_its_own_header():
    rows = "|20,500|1,000\n|21,500|NaN|valve opened\n"
    log = lvm("No", segment("10:00:00,5", rows), segment("10:01:00,5", rows))
    assert log.start == datetime(2026, 3, 13, 10, 0, 0, 500000)
    assert elapsed(log) == [0, 2, 60, 62]
    assert values(log, "T") == [20.5, 21.5, 20.5, 21.5]
    assert [column.unit for column in log.columns] == ["degC", "kW"]
    assert set(left_out(log)) == {("marked missing", "P"), ("not a number", "Comment")}


@pytest.mark.parametrize(("time", "x"), [("10:01:00", 0), ("10:01:00", 60), ("10:00:00", 60)])
def test_x_values_may_start_again_or_run_on(time, x):
    log = lvm("One", segment("10:00:00", "0|1|1\n"), segment(time, f"{x}|2|2\n"))
    assert elapsed(log) == [0, 60]


def test_channels_with_their_own_x_keep_their_own_times():
    log = lvm("Multi", segment("10:00:00", "0|1|0|5\n1|2|4|6\n2|3||\n", names="T|X_Value|P"))
    assert elapsed(log) == [0, 1, 4, 2]
    assert (values(log, "T"), values(log, "P")) == ([1, 2, None, 3], [5, None, 6, None])


def test_special_blocks_and_escaped_names():
    rows = "0|1|1\n***Start_Special***\n7|7|7\n***End_Special***\n1|2|2\n"
    assert values(lvm("One", segment("10:00:00", rows, names=r"T\2C in|P")), "P") == [1, 2]


def test_a_signal_without_a_stamp_has_no_date():
    assert lvm("One", segment("01:00:00", "0|1|1\n", date="1904/01/01")).start is None


def test_other_channels_in_a_later_segment_are_refused():
    with pytest.raises(LogError, match="channels change"):
        lvm("One", segment("10:00:00", "0|1|1\n"), segment("10:01:00", "0|1|1\n", names="P|T"))
