import pytest

from blowerlab.bench import points, readings, rules, workflow
from blowerlab.bench.models import ReadingSet, Test
from blowerlab.bench.results import document_of, result_of
from blowerlab.core import history
from blowerlab.core.errors import RefusedError, StaleError
from blowerlab.equipment.channels import default_channels, save_channels
from blowerlab.equipment.models import Stand
from blowerlab.equipment.packages import save_checklist, save_package
from calculations.errors import InputError
from tests.factories import case, full_checklist, make_test
from tests.reports.issuing import issue_test
from tests.reports.pdf.reading import pages_of


def test_sets_are_added_all_or_none(technician, point, reading):
    with pytest.raises(InputError) as refusal:
        readings.add_reading_sets(technician, point, [reading, {**reading, "power": None}])
    assert [problem.field for problem in refusal.value.problems] == ["1.power"]
    assert not ReadingSet.objects.exists()


def test_timed_sets_sent_twice_count_once(technician, point, reading):
    sets = [{**reading, "time": f"2026-03-13T10:0{minute}:00"} for minute in (0, 5)]
    assert len(readings.add_reading_sets(technician, point, sets)) == 2
    assert readings.add_reading_sets(technician, point, sets) == []
    assert document_of(point.test)["points"][0]["readings"][0]["time"].endswith("10:00:00-05:00")


def test_a_struck_set_stays_in_the_record_and_can_count_again(technician, draft, reading):
    point = draft.points.get()
    (wrong,) = readings.add_reading_sets(technician, point, [{**reading, "power": "120 kW"}])
    assert result_of(draft, "us")["verdict"] == "invalid"
    with pytest.raises(InputError, match="reason"):
        readings.strike_out(technician, wrong, " ")
    readings.strike_out(technician, wrong, "Wrong range")
    assert result_of(draft, "us")["verdict"] == "pass"
    assert document_of(draft)["points"][0]["readings"][1]["struck_out"] == "Wrong range"
    readings.restore(technician, wrong)
    assert result_of(draft, "us")["verdict"] == "invalid"


def test_only_a_dynamic_machine_has_a_drive_run(technician, customer, reading):
    point = make_test(technician, customer, "bl300-example-2-displacement").points.get()
    with pytest.raises(InputError, match="dynamic"):
        readings.add_reading_sets(technician, point, [reading], run="drive")


def test_what_has_readings_cannot_be_removed(technician, draft, point):
    with pytest.raises(RefusedError):
        points.remove_point(technician, draft.points.get())
    with pytest.raises(RefusedError):
        rules.delete_test(technician, draft)
    rules.delete_test(technician, point.test)
    assert Test.objects.get() == draft


def test_a_changed_guarantee_is_in_the_history(technician, draft):
    point = draft.points.get()
    guarantee = {**point.guarantee, "power": {"value": 90, "unit": "kW"}}
    points.update_point(technician, point, name="Design", guarantee=guarantee)
    assert history.events_of(draft).first().changes == [["power", "101.8 kW", "90 kW"]]
    assert Test.objects.get().verdict == "fail"


def test_a_stale_version_changes_nothing(technician, draft):
    seen = draft.version
    rules.update_test(technician, draft, title="First", version=seen)
    with pytest.raises(StaleError):
        rules.update_test(technician, draft, title="Second", version=seen)
    assert Test.objects.get().title == "First"


def test_contract_tolerances_decide_the_verdict(technician, draft):
    rules.update_test(technician, draft, tolerances={"flow": {"upper": "1,5 %"}})  # it is +1.77 %
    assert (draft.verdict, draft.tolerances) == ("fail", {"flow": {"upper": "1.5 %"}})
    with pytest.raises(InputError, match=r"tolerances\.flow\.lower"):
        rules.update_test(technician, draft, tolerances={"flow": {"lower": "3 %"}})


def test_a_checklist_change_renews_the_verdict(technician, customer):
    test = make_test(technician, customer)
    accounted = {"item": "frequency_inverter", "status": "accounted", "value": "90 %"}
    save_checklist(technician, test.package, full_checklist([accounted]))
    assert Test.objects.get().verdict == "fail"


def test_a_test_keeps_the_meter_that_it_ran_with(technician, point):
    meter = case("meter-orifice")["meter"]
    stand = Stand.objects.create(name="Cell 1", place="Hall A", meter=meter)
    save_channels(technician, stand, default_channels("us", metered=True))
    rules.update_test(technician, point.test, stand=stand)
    assert point.test.channels.count() == stand.channels.count()
    stand.meter = {**meter, "bore": "150 mm"}
    stand.save()
    test = Test.objects.get()
    assert (document_of(test)["meter"]["bore"], test.place) == ("180 mm", "Hall A")
    assert rules.stand_has_changed(test)
    rules.use_stand(technician, test, stand)
    assert document_of(test)["meter"]["bore"] == "150 mm"


def test_obstacles_name_what_is_left_to_do(technician, point):
    save_checklist(technician, point.test.package, [])
    with pytest.raises(RefusedError, match=r"24 of its 24 items.*Take readings for “Design”"):
        workflow.submit(technician, point.test)


def test_an_approved_result_outlives_changes_to_the_package(technician, draft):
    workflow.submit(technician, draft)
    results = {units: result_of(draft, units) for units in ("si", "us")}
    workflow.freeze(draft, document_of(draft), results)
    package = draft.package
    package.kind, package.volume_ratio, package.serial_number = "positive_displacement", 1, "NEW-1"
    save_package(technician, package)
    test = Test.objects.get()
    assert result_of(test, "us") == results["us"]
    assert document_of(test)["package"]["kind"] == "dynamic"
    assert "new-1" in test.search_text
    with pytest.raises(RefusedError, match="approved"):
        rules.update_test(technician, test, title="Late")


def test_a_point_that_was_given_up_is_reported_as_incomplete(technician, reviewer, draft, reading):
    (second,) = points.add_points(technician, draft, draft.points.values("guarantee"))
    readings.add_reading_sets(technician, second, [{**reading, "struck_out": "It surged"}])
    report = issue_test(draft, reviewer)
    first_page, *others = pages_of(report.pdf.read())
    assert (report.verdict, "INCOMPLETE" in first_page) == ("incomplete", True)
    assert "It surged" in " ".join(others)
