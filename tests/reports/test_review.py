import pytest

from blowerlab.bench import rules, workflow
from blowerlab.bench.columns import set_columns
from blowerlab.bench.models import Test
from blowerlab.bench.results import result_of
from blowerlab.core.errors import RefusedError
from blowerlab.core.history import events_of
from blowerlab.equipment.channels import ChannelSpec
from blowerlab.equipment.instruments import save_instrument
from reports import review
from reports.models import Change, Report
from tests import factories
from tests.equipment.builders import day, make_instrument, refused_at
from tests.reports.issuing import approve_test, fail_job, issue_test, run_job


@pytest.fixture
def issued(draft, reviewer):
    return issue_test(draft, reviewer, render=False)


def states():
    return [(str(report), report.state) for report in Report.objects.order_by("created_at")]


def feed():
    return [(change.sequence, change.kind, str(change.report)) for change in Change.objects.all()]


def test_a_returned_test_opens_again_with_the_comment(draft, technician, reviewer):
    workflow.submit(technician, draft)
    with refused_at("comment"):
        review.return_test(reviewer, draft, "  ")
    with pytest.raises(RefusedError, match="Only a reviewer"):
        review.return_test(technician, draft, "Check the barometer.")
    review.return_test(reviewer, draft, "Check the barometer.")
    assert (draft.status, draft.remarks.get().text) == ("returned", "Check the barometer.")
    assert issue_test(draft, reviewer, render=False).number == "BL-00001"


def test_an_approved_test_cannot_be_returned_recalled_or_revised(draft, technician, reviewer):
    approve_test(draft, reviewer)
    for refused in (review.return_test, review.revise):
        with pytest.raises(RefusedError):
            refused(reviewer, draft, "Wait")
    with pytest.raises(RefusedError):
        workflow.recall(technician, draft)


def test_the_old_report_stands_until_its_revision_is_issued(issued, draft, technician, reviewer):
    review.revise(reviewer, draft, "Wrong place")
    rules.update_test(technician, draft, place="Stand 2")
    with refused_at("changes"):
        approve_test(draft, reviewer, changes=" ")
    second = approve_test(draft, reviewer, changes="The place was corrected.")
    assert states() == [("BL-00001", "current"), ("BL-00001 rev. 2", "signing")]

    run_job(second)
    assert states() == [("BL-00001", "superseded"), ("BL-00001 rev. 2", "current")]
    assert feed() == [(1, "issued", "BL-00001"), (2, "revised", "BL-00001 rev. 2")]
    assert second.replaces == issued
    assert second.snapshot().replaces.model_dump() == {
        "number": "BL-00001",
        "revision": 1,
        "issued_on": issued.issued_on,
        "changes": "The place was corrected.",
    }
    assert "place" not in Report.objects.get(revision=1).snapshot().identity
    assert issued.pdf.read() != second.pdf.read()


def test_a_revision_needs_a_reviewer_and_a_reason(issued, draft, technician, reviewer):
    with pytest.raises(RefusedError):
        review.revise(technician, draft, "Wrong place")
    with refused_at("reason"):
        review.revise(reviewer, draft, "")
    assert Test.objects.get().status == "issued"


def test_a_revision_is_dropped_only_while_nothing_differs(issued, draft, technician, reviewer):
    review.revise(reviewer, draft, "By mistake")
    rules.update_test(technician, draft, place="Stand 2")
    with pytest.raises(RefusedError, match="differs from BL-00001"):
        review.drop_revision(reviewer, draft)
    rules.update_test(technician, draft, place="")
    review.drop_revision(reviewer, draft)
    test = Test.objects.get()
    assert (test.status, result_of(test, "us")) == ("issued", issued.content.results["us"])
    assert states() == [("BL-00001", "current")]


@pytest.fixture
def instrument(draft, technician):
    instrument = make_instrument("W-1", due_in=-200)
    set_columns(technician, draft, [ChannelSpec("power", 0, "kW", instrument)])
    return instrument


def test_a_revision_says_what_has_changed_around_the_test(instrument, issued, draft, reviewer):
    instrument.accuracy = "0.5 %"
    save_instrument(reviewer, instrument)
    review.revise(reviewer, draft, "A wrong order number")
    assert events_of(draft).first().changes == [["instrument: W-1: accuracy", "0.1 %", "0.5 %"]]


def test_a_routine_calibration_does_not_force_a_revision(instrument, issued, draft, reviewer):
    instrument.calibrations.create(calibrated_on=day(400), due_on=day(800))
    review.revise(reviewer, draft, "By mistake")
    review.drop_revision(reviewer, draft)
    assert Test.objects.get().status == "issued"


def test_a_withdrawal_is_final_and_announced_once(issued, technician, reviewer):
    with pytest.raises(RefusedError):
        review.withdraw(technician, issued, "The meter was faulty.")
    with refused_at("reason"):
        review.withdraw(reviewer, issued, "")
    review.withdraw(reviewer, issued, "The meter was faulty.")
    with pytest.raises(RefusedError, match="is withdrawn"):
        review.withdraw(reviewer, issued, "Again")
    assert Report.objects.get().withdrawal_reason == "The meter was faulty."
    assert feed() == [(1, "issued", "BL-00001"), (2, "withdrawn", "BL-00001")]
    assert Test.objects.get().status == "withdrawn"


def test_a_report_withdrawn_while_its_revision_is_signed_stays_withdrawn(issued, draft, reviewer):
    review.revise(reviewer, draft, "Repeated with another meter")
    second = approve_test(draft, reviewer)
    review.withdraw(reviewer, issued, "The meter was faulty.")
    run_job(second)
    assert states() == [("BL-00001", "withdrawn"), ("BL-00001 rev. 2", "current")]
    assert second.changes == "Repeated with another meter"


def test_a_failed_report_is_tried_again_under_the_same_approval(draft, technician, reviewer):
    report = approve_test(draft, reviewer)
    with pytest.raises(RefusedError, match="is signing"):
        review.retry(technician, report)
    review.retry(technician, fail_job(report))
    assert (run_job(report).state, report.attempts, report.error) == ("current", 1, "")


def test_a_test_that_is_sent_back_keeps_its_number(draft, technician, reviewer, customer):
    failed = fail_job(approve_test(draft, reviewer))
    review.send_back(reviewer, failed, "Replace the drawing.")
    assert Test.objects.get().status == "returned"
    assert "keeping the number" in events_of(draft).first().action
    issue_test(factories.make_test(technician, customer), reviewer, render=False)
    issue_test(draft, reviewer, render=False)
    assert states() == [("BL-00001", "cancelled"), ("BL-00002", "current"), ("BL-00001", "current")]
    with pytest.raises(RefusedError):
        review.retry(reviewer, failed)


def test_the_history_tells_the_whole_review(issued, draft, reviewer):
    review.withdraw(reviewer, issued, "The meter was faulty.")
    assert [(str(event.user), event.action) for event in events_of(draft)[:4]] == [
        ("Demo Reviewer", "Withdrew BL-00001: The meter was faulty."),
        ("None", "Signed and issued BL-00001"),
        ("Demo Reviewer", "Approved it as BL-00001"),
        ("Demo Technician", "Submitted for review"),
    ]
