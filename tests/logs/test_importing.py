import hashlib
from statistics import fmean

import pytest

from blowerlab.bench import workflow
from blowerlab.bench.points import update_point
from blowerlab.bench.readings import strike_out
from blowerlab.bench.results import result_of
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from blowerlab.logs.files import add_log_file, remove_log_file
from blowerlab.logs.importing import import_logs
from calculations.errors import InputError
from tests.logs.samples import sample, upload

PLAIN = sample("plain.csv")


def without_columns(*indices):
    rows = (line.split(b",") for line in PLAIN.splitlines())
    return b"\n".join(b",".join(c for i, c in enumerate(row) if i not in indices) for row in rows)


@pytest.mark.parametrize(
    "name", ["german-excel.csv", "no-seconds.csv", "logger-toa5.dat", "workbook.xlsx"]
)
def test_the_steady_part_of_the_run_gives_the_worked_examples_result(technician, point, name):
    sets = import_logs(technician, point, [upload(name)])
    assert (len(sets), sets[0].time.isoformat()) == (17, "2026-03-13T14:58:00+00:00")
    result = result_of(point.test, "us")["points"][0]
    assert result["verdict"] == "pass"
    assert result["corrected"]["flow"]["value"] == pytest.approx(3053, rel=0.002)
    assert result["corrected"]["specific_energy"]["value"] == pytest.approx(3.43, rel=0.002)
    assert next(c for c in result["checks"] if c["id"] == "steady_state")["value"] == 17


def test_a_set_is_the_mean_of_its_minute_with_each_probe_apart(technician, point):
    first = import_logs(technician, point, [upload("plain.csv")])[0]
    rows = [line.split(",") for line in PLAIN.decode().splitlines() if " 09:58:" in line]
    means = [f"{fmean(float(row[column]) for row in rows):.5f} degF" for column in (2, 3)]
    assert first.values["inlet_temperature"] == means
    assert (first.duration, first.source) == ("60 s", "plain.csv")


def test_the_original_is_kept_with_its_hash_and_cannot_be_removed_once_used(technician, point):
    import_logs(technician, point, [upload("plain.csv")])
    kept = point.test.log_files.get()
    with kept.file.open("rb") as file:
        assert file.read() == PLAIN
    assert (kept.sha256, kept.size) == (hashlib.sha256(PLAIN).hexdigest(), len(PLAIN))
    with pytest.raises(RefusedError, match="stays on record"):
        remove_log_file(technician, kept)
    mapping = history.events_of(point.test).get(action__startswith="Mapped")
    assert ["Outlet pressure", "", "column “P outlet” in psig"] in mapping.changes


def test_importing_twice_makes_no_duplicates(technician, point):
    import_logs(technician, point, [upload("plain.csv")])
    assert import_logs(technician, point, [upload("plain.csv")]) == []
    assert (point.sets.count(), point.test.log_files.count()) == (17, 1)


def test_other_values_for_the_same_minutes_wait_until_the_old_are_struck_out(technician, point):
    old = import_logs(technician, point, [upload("plain.csv")])
    one_probe = without_columns(3)
    with pytest.raises(RefusedError, match="already has a set for 2026-03-13 09:58"):
        import_logs(technician, point, [upload("other.csv", one_probe)])
    assert point.sets.count() == 17
    assert not point.test.log_files.get(name="other.csv").used
    for reading_set in old:
        strike_out(technician, reading_set, "Probe B was loose")
    assert len(import_logs(technician, point, [upload("other.csv", one_probe)])) == 17


def test_files_are_merged_by_time_and_a_constant_fills_in(technician, point):
    files = [upload("air.csv", without_columns(4, 8)), upload("power-analyser.csv")]
    with pytest.raises(RefusedError, match="relative humidity, or type its value"):
        import_logs(technician, point, files)
    first = import_logs(technician, point, files, constants={"relative_humidity": "40 %"})[0]
    assert first.values["relative_humidity"] == ["40 %"]
    assert (first.values["voltage"], first.values["power"][0][-2:]) == (["460.0000 V"], " W")
    assert first.source == "air.csv, power-analyser.csv (relative humidity typed once)"


@pytest.mark.parametrize(
    ("content", "refusal"),
    [
        (PLAIN.replace(b"psig", b"psi"), "P outlet: Gauge or absolute?"),
        (PLAIN.replace(b"2026-03-13", b"03/04/2026"), "Which date"),
        (PLAIN.replace(b",40.", b",0.40").replace(b",39.", b",0.39"), "fractions, not percent"),
        (b"\n".join(PLAIN.splitlines()[:90]), "no steady window"),
    ],
    ids=["gauge", "date", "fraction", "short"],
)
def test_nothing_is_guessed(technician, point, content, refusal):
    with pytest.raises(RefusedError, match=refusal):
        import_logs(technician, point, [upload("run.csv", content)])
    assert not point.sets.exists()


def test_of_several_plateaus_the_one_nearest_the_guarantee_is_taken(technician, point):
    later = [row.replace(b"2026-03-13", b"2026-03-14") for row in PLAIN.splitlines()[1:]]
    throttled = b"\n".join(later).replace(b",3.5", b",2.5")
    sets = import_logs(technician, point, [upload("day.csv", PLAIN + throttled)])
    assert sets[0].time.day == 13


def test_a_guarantee_in_normal_volume_is_compared_as_inlet_flow(technician, point):
    """3000 cfm of the guarantee's air is about 4700 Nm3/h, a volume 8 % smaller."""
    guarantee = point.guarantee | {"flow": "4700 Nm3/h"}
    update_point(technician, point, name="", guarantee=guarantee)
    later = [row.replace(b"2026-03-13", b"2026-03-14") for row in PLAIN.splitlines()[1:]]
    throttled = b"\n".join(later).replace(b",3.5", b",3.2")
    sets = import_logs(technician, point, [upload("day.csv", PLAIN + throttled)])
    assert sets[0].time.day == 13


def test_what_is_no_log_is_not_kept(technician, point):
    with pytest.raises(InputError, match=r"letter\.pdf: This is not a text file"):
        add_log_file(technician, point.test, upload("letter.pdf", b"%PDF-1.7"))
    assert not point.test.log_files.exists()


def test_only_staff_upload_and_only_to_an_open_test(technician, customer_user, point):
    with pytest.raises(RefusedError, match="staff"):
        add_log_file(customer_user, point.test, upload("plain.csv"))
    import_logs(technician, point, [upload("plain.csv")])
    workflow.submit(technician, point.test)
    with pytest.raises(RefusedError, match="submitted"):
        add_log_file(technician, point.test, upload("workbook.xlsx"))
