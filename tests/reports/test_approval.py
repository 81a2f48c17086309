import pytest

from blowerlab.bench import readings, rules, workflow
from blowerlab.bench.models import ReadingSet, Test
from blowerlab.bench.results import result_of
from blowerlab.core.errors import RefusedError, StaleError
from blowerlab.core.history import events_of
from reports import approval
from reports.approval import Decision
from reports.models import Report
from tests import factories
from tests.equipment.builders import refused_at
from tests.reports.issuing import approve_test, issue_test


@pytest.fixture
def submitted(draft, technician):
    workflow.submit(technician, draft)
    return draft


def as_seen(test):
    proposal = approval.examine(test)
    return Decision(proposal.fingerprint, list(proposal.unassessed))


def test_approval_numbers_the_report_and_freezes_the_test(draft, reviewer, technician):
    report = approve_test(draft, reviewer, units="si", paper="Letter")
    snapshot = report.snapshot()
    assert (str(report), report.state, report.verdict) == ("BL-00001", "signing", "pass")
    assert (report.customer_name, report.serial_number) == (
        "Example Water Works",
        draft.package.serial_number,
    )
    assert (snapshot.units, snapshot.paper, snapshot.number) == ("si", "Letter", "BL-00001")
    assert (snapshot.approver, snapshot.technicians) == ("Demo Reviewer", ("Demo Technician",))
    assert snapshot.verification_url.endswith(f"/verify/{report.code}/")
    assert snapshot.result == result_of(Test.objects.get(), "si")
    with pytest.raises(RefusedError, match="approved"):
        rules.update_test(technician, draft, notes="Too late")


def test_numbers_go_on_under_a_new_prefix(lab, technician, reviewer, customer):
    first = approve_test(factories.make_test(technician, customer), reviewer)
    lab.report_prefix = "EX"
    lab.save()
    second = approve_test(factories.make_test(technician, customer), reviewer)
    assert [first.number, second.number] == ["BL-00001", "EX-00002"]
    assert first.code != second.code


def test_a_draft_cannot_be_approved_nor_a_test_twice(draft, reviewer):
    with pytest.raises(RefusedError, match="This one is draft"):
        approval.approve(reviewer, draft, Decision(""))
    approve_test(draft, reviewer)
    with pytest.raises(RefusedError, match="This one is approved"):
        approval.approve(reviewer, draft, Decision(""))


@pytest.mark.parametrize("who", ["technician", "customer_user"])
def test_only_a_reviewer_approves(submitted, request, who):
    with pytest.raises(RefusedError, match="Only a reviewer"):
        approval.approve(request.getfixturevalue(who), submitted, as_seen(submitted))


def test_no_token_approves(submitted, administrator):
    administrator.token_name = "ERP"
    with pytest.raises(RefusedError, match="token"):
        approval.approve(administrator, submitted, as_seen(submitted))


@pytest.mark.parametrize("case", ["bl300-example-1-dynamic", "impeller"])
def test_the_approver_is_independent_unless_the_lab_says_otherwise(lab, reviewer, customer, case):
    own = factories.make_test(reviewer, customer, case)
    with pytest.raises(RefusedError, match="another reviewer"):
        approve_test(own, reviewer)
    lab.independent_review = False
    lab.save()
    assert approve_test(own, reviewer).approved_by == reviewer


def test_striking_out_a_set_counts_as_taking_part(draft, reviewer):
    readings.strike_out(reviewer, ReadingSet.objects.first(), "Misread")
    readings.restore(reviewer, ReadingSet.objects.first())
    with pytest.raises(RefusedError, match="took readings"):
        approve_test(draft, reviewer)


def test_each_check_not_assessed_must_be_acknowledged(submitted, reviewer):
    seen = as_seen(submitted)
    assert {"calibration", "instrument_accuracy"} <= set(seen.acknowledged)
    all_but_one = [check for check in seen.acknowledged if check != "calibration"]
    with refused_at("acknowledged", "Calibration"):
        approval.approve(reviewer, submitted, Decision(seen.fingerprint, all_but_one))
    report = approval.approve(reviewer, submitted, seen)
    assert list(report.snapshot().acknowledged) == seen.acknowledged
    assert "Calibration" in events_of(submitted).first().changes[0][2]


def test_twelve_points_need_no_more_acknowledgements_than_one(submitted, technician, customer):
    document = factories.case("bl300-example-1-dynamic")
    document["points"] = [{**document["points"][0], "name": f"Point {n}"} for n in range(12)]
    large = factories.make_test(technician, customer, document)
    workflow.submit(technician, large)
    unassessed = approval.examine(large).unassessed
    assert unassessed.keys() == approval.examine(submitted).unassessed.keys()
    assert len(unassessed["calibration"].points) == 12


def test_a_witness_is_recorded_in_the_report_and_the_test(draft, reviewer):
    report = approve_test(draft, reviewer, witness="Demo Witness")
    assert report.snapshot().identity["witness"] == Test.objects.get().witness == "Demo Witness"
    assert ["witness", "", "Demo Witness"] in events_of(draft).first().changes


@pytest.mark.parametrize(
    ("record", "field", "value"),
    [
        ("package", "serial_number", "SN-OTHER"),
        ("package", "variable_speed", True),
        ("customer", "address", "9 Other Lane"),
        ("lab", "name", "Renamed Lab"),
        ("technician", "name", "Renamed Technician"),
    ],
)
def test_a_change_the_approver_did_not_see_is_refused(
    submitted, reviewer, request, record, field, value
):
    seen = as_seen(submitted)
    changed = submitted.package if record == "package" else request.getfixturevalue(record)
    setattr(changed, field, (not changed.variable_speed) if value is True else value)
    changed.save()
    with pytest.raises(StaleError):
        approval.approve(reviewer, submitted, seen)
    assert not Report.objects.exists()


def test_a_change_during_the_approval_itself_is_refused(
    submitted, reviewer, technician, monkeypatch
):
    def meanwhile(*arguments):
        same = Test.objects.get()
        workflow.recall(technician, same)
        rules.update_test(technician, same, notes="Slipped in")
        workflow.submit(technician, same)

    monkeypatch.setattr(approval, "check_report", meanwhile)
    with pytest.raises(StaleError):
        approval.approve(reviewer, submitted, as_seen(submitted))


def test_an_obstacle_that_arose_after_submission_is_named(submitted, reviewer):
    seen = as_seen(submitted)
    submitted.package.checklist = []
    submitted.package.save()
    with pytest.raises(RefusedError, match="checklist"):
        approval.approve(reviewer, submitted, seen)


def test_a_glyph_that_no_font_has_stops_the_approval_and_takes_no_number(draft, reviewer):
    with pytest.raises(RefusedError, match=r"U\+E000.*witness"):
        approve_test(draft, reviewer, witness="Demo \ue000")
    assert Test.objects.get().status == "submitted"
    assert approve_test(draft, reviewer).number == "BL-00001"


def test_later_edits_change_nothing_in_a_report(draft, reviewer, customer, lab):
    report = issue_test(draft, reviewer, render=False)
    before = report.snapshot()
    for record, field in ((draft.package, "model"), (customer, "name"), (lab, "name")):
        setattr(record, field, "Renamed")
        record.save()
    report = Report.objects.get()
    assert report.snapshot() == before
    assert (report.model, report.customer_name) == ("EX 100", "Example Water Works")


@pytest.mark.parametrize(
    ("case", "verdict"),
    [
        ("bl300-pressure-just-low", "fail"),
        ("bl300-unsteady-power", "invalid"),
        ("characteristic", ""),
        ("fan-conversion", ""),
        ("impeller", ""),
    ],
)
def test_failed_tests_and_studies_get_reports_too(technician, reviewer, customer, case, verdict):
    test = factories.make_test(technician, customer, case)
    report = issue_test(test, reviewer, render=False)
    assert (report.verdict, report.method, test.status) == (verdict, test.method, "issued")
