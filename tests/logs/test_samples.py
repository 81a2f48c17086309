"""The same run from each kind of logger. The means come from the program that made the files."""

import json
from datetime import datetime

import pytest

from blowerlab.cli import main
from blowerlab.logs.reading import read_log
from tests.logs.samples import FILES, left_out, sample

MEANS = {
    "Barometer": 14.19996,
    "T inlet A": 79.8916,
    "T inlet B": 80.101533,
    "RH": 40.004667,
    "P outlet": 7.49978,
    "T outlet": 163.565333,
    "Mass flow": 3.559999,
    "Power": 98.345533,
    "Speed": 20299.686667,
}
EXPECTED = {
    "plain.csv": MEANS,
    "german-excel.csv": MEANS,
    "no-seconds.csv": MEANS,
    "workbook.xlsx": MEANS,
    "logger-toa5.dat": MEANS | {"RH": 40.004027},
    "scanner-temperatures.csv": {"101": 79.8916, "102": 80.101745, "103": 163.565333},
    "power-analyser.csv": {"P-SigmaA-Total": 98345.533},
    "labview.lvm": {name: MEANS[name] for name in ("Barometer", "P outlet", "Mass flow")},
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_reads_as_the_same_run(name, capsys):
    assert main(["read-log", str(FILES / name), "--json"]) == 0
    log = json.loads(capsys.readouterr().out)
    means = {column["name"]: column["mean"] for column in log["columns"]}
    assert (log["rows"], log["start"]) == (150, "2026-03-13T09:50:00")
    assert {key: means[key] for key in EXPECTED[name]} == pytest.approx(EXPECTED[name], rel=1e-7)


def test_units_come_from_their_own_row():
    log = read_log(sample("german-excel.csv"))
    assert " ".join(column.unit for column in log.columns) == "psia °F °F % psig °F lb/s kW rpm"
    assert log.end == datetime(2026, 3, 13, 10, 14, 50)
    assert left_out(log) == {("above the table", None): [1], ("empty", None): [155]}


def test_the_table_for_people_says_what_was_left_out(capsys):
    assert main(["read-log", str(FILES / "scanner-temperatures.csv")]) == 0
    out = capsys.readouterr().out
    assert "150 rows from 2026-03-13 09:50:00 to 10:14:50" in out
    assert "1 cell of 102, overload (line 97: “-9.9E+37”)" in out


def test_an_ambiguous_file_exits_2_and_names_the_flag_that_answers(tmp_path, capsys):
    path = tmp_path / "log.csv"
    path.write_text("Time,P\n03/04/2026 10:00:00,1.5\n")
    assert main(["read-log", str(path)]) == 2
    assert "--date-order dmy  (Day first: 3 April 2026)" in capsys.readouterr().err
    assert main(["read-log", str(path), "--json", "--date-order", "mdy"]) == 0
    assert json.loads(capsys.readouterr().out)["start"] == "2026-03-04T10:00:00"


def test_a_missing_file_exits_2(tmp_path, capsys):
    assert main(["read-log", str(tmp_path / "none.csv")]) == 2
    assert "No such file" in capsys.readouterr().err
