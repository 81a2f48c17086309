import pytest

from blowerlab.logs.reading import Ambiguous
from tests.logs.samples import left_out, read, values


def log_of(*rows, **answers):
    lines = (f"{second};{row}" for second, row in enumerate(rows))
    return read("\n".join(["Time (s);A;B", *lines]), **answers)


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("17,5", 17.5),
        ("+1.25E+03", 1250),
        ("1,234E+03", 1234),
        ("−4.5", -4.5),
        ("20 300", 20300),
        ("20'300.5", 20300.5),
        ("1.234,5", 1234.5),
        ("1,234,567", 1234567),
        ("0,123", 0.123),
        ("１２.５", 12.5),
        ("'12.5", 12.5),
        ("12.5 kW", 12.5),
    ],
)
def test_spellings_that_can_be_read_one_way_only(cell, number):
    assert values(log_of(f"{cell};1"), "A") == [number]


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        *((mark, "marked missing") for mark in ("NAN", "nan", "#N/A", "#DIV/0!", "---", "n/a")),
        *((mark, "overload") for mark in ("INF", "-9.9E+37", "+OVER", "OL", "+++++", ">1370")),
        *((code, "an error code") for code in ("-9999", "-7999", "9999.9")),
        *((text, "not a number") for text in ("ca. 5", "1_000", "1.2.3", "0x10")),
        ("", "empty"),
    ],
)
def test_a_cell_with_no_reading_is_counted_and_never_averaged(cell, reason):
    log = log_of("1.5;1", f"{cell};1", "2.5;1")
    assert (log.columns[0].count, log.columns[0].mean) == (2, 2.0)
    assert left_out(log) == {(reason, "A"): [3]}


def test_9999_among_its_like_is_a_reading():
    assert values(log_of("10001;1", "9999;1"), "A") == [10001, 9999]


def test_a_cell_in_another_unit_is_left_out():
    log = log_of("1.5 kW;1", "1500 W;1")
    assert (log.columns[0].unit, values(log, "A")) == ("kW", [1.5, None])


@pytest.mark.parametrize(
    ("other", "cell", "number"),
    [("1.5", "20,300", 20300), ("1,5", "20,300", 20.3), ("1,5", "20.300", 20300)],
)
def test_the_rest_of_the_file_settles_the_mark_however_late(other, cell, number):
    log = log_of(*[f"{cell};1"] * 1500, f"{cell};{other}")
    assert set(values(log, "A")) == {number}


@pytest.mark.parametrize("sure", ["0,950", "1234,567", "1,25", "1,2500", "1,250E+0", ",500"])
def test_one_number_that_cannot_be_grouped_settles_the_mark(sure):
    assert values(log_of(" 1,250 ;1", f"{sure};1"), "A")[0] == 1.25


def test_a_columns_own_mark_counts_first():
    log = log_of("1.250;1,250", "0.950;0,950")
    assert (values(log, "A"), values(log, "B")) == ([1.25, 0.95], [1.25, 0.95])


def test_it_asks_when_nothing_settles_the_mark():
    with pytest.raises(Ambiguous, match=r"“20,300” \(A, line 2\)") as question:
        log_of("20,300;1")
    assert question.value.choices == {"point": "Point: it is 20300", "comma": "Comma: it is 20.300"}
    assert values(log_of("20,300;1", decimal_mark="point"), "A") == [20300]
    assert values(log_of("20,300;1", decimal_mark="comma"), "A") == [20.3]
