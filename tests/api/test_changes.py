"""Issued reports, and the feed that tells of them."""

import hashlib
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections, transaction

from blowerlab.bench.readings import add_reading_sets
from blowerlab.bench.rules import update_test
from calculations.errors import InputError
from reports import feed, review
from reports.models import Change
from tests import factories
from tests.api.calling import READING, problem
from tests.reports.issuing import issue_test


def entries(page):
    return [(entry["kind"], entry["report"]["id"]) for entry in page["results"]]


def test_a_reports_result_and_pdf_stay_as_they_were_issued(erp, draft, technician, reviewer):
    evaluated = erp.read(f"tests/{draft.pk}/result/", units="us")
    report = issue_test(draft, reviewer, render=False)
    test_file = erp.read(f"tests/{draft.pk}/test-file/")
    erp.patch(f"packages/{draft.package_id}/", {"impeller_diameter": "9 in", "model": "EX 2"})
    assert erp.read(f"tests/{draft.pk}/result/", units="us") == evaluated
    review.revise(reviewer, draft, "One more set.")
    add_reading_sets(technician, draft.points.get(), [{**READING, "power": "120 kW"}])
    assert erp.read(f"tests/{draft.pk}/result/", units="us") != evaluated

    shown = erp.read(f"reports/{report.pk}/", units="us")
    assert (shown["model"], shown["verdict"], shown["status"]) == ("EX 100", "pass", "current")
    assert erp.read(shown["result_url"]) == evaluated
    assert erp.read("results/", units="us")["results"] == [{"report": shown, "result": evaluated}]
    assert erp.read(f"reports/{report.pk}/test-file/") == test_file
    assert hashlib.sha256(erp.get(shown["pdf_url"]).getvalue()).hexdigest() == shown["sha256"]


def test_the_feed_resumes_after_any_entry(erp, draft, reviewer):
    start = erp.read("changes/")["cursor"]
    first = issue_test(draft, reviewer, render=False)
    review.revise(reviewer, draft, "The place was wrong.")
    second = issue_test(draft, reviewer, render=False)
    review.withdraw(reviewer, second, "The meter was faulty.")
    expected = [("issued", first), ("revised", second), ("withdrawn", second)]
    expected = [(kind, str(report.pk)) for kind, report in expected]

    whole = erp.read("changes/", cursor=start)
    assert (entries(whole), whole["next"]) == (expected, None)
    assert whole["results"][1]["report"]["replaces"] == str(first.pk)
    for index, entry in enumerate(whole["results"], 1):
        rest = erp.read("changes/", cursor=entry["cursor"])
        assert (entries(rest), rest["cursor"]) == (expected[index:], whole["cursor"])
    assert entries(erp.read(erp.read("changes/", limit=2)["next"])) == expected[2:]


def test_a_revision_cannot_slip_past_the_feed_of_the_reports_holder(technician, customer, reviewer):
    study, other = factories.make_test(technician, customer, "impeller"), factories.make_customer()
    update_test(technician, study, customer=other)
    issue_test(study, reviewer, render=False)
    review.revise(reviewer, study, "It was for another customer.")
    with pytest.raises(InputError, match="stays theirs"):
        update_test(technician, study, customer=customer)


def test_a_cursor_from_after_a_restored_backup_is_refused(erp, draft, technician, reviewer):
    issue_test(draft, reviewer, render=False)
    cursor = erp.read("changes/")["cursor"]
    Change.objects.all().delete()
    problem(erp.get("changes/", {"cursor": cursor}), 409, "cursor_lost")
    issue_test(factories.make_test(technician, draft.customer), reviewer, render=False)
    problem(erp.get("changes/", {"cursor": cursor}), 409, "cursor_lost")
    problem(erp.get("changes/", {"cursor": "yesterday"}), 400, "bad_request")


@pytest.mark.django_db(transaction=True)
def test_a_reader_misses_and_repeats_nothing_among_simultaneous_writers(
    erp, technician, customer, reviewer
):
    """Each writer dawdles before its commit, so without a lock they would commit out of order."""
    reports = [
        issue_test(factories.make_test(technician, customer), reviewer, render=False)
        for _ in range(6)
    ]

    def write(number, report):
        pauses, written = random.Random(number), []
        for turn in range(12):
            with transaction.atomic():
                if turn == 11:
                    review.withdraw(reviewer, report, "The meter was faulty.")
                else:
                    feed.announce(Change.Kind.REVISED, report)
                time.sleep(pauses.uniform(0, 0.03))
                transaction.set_rollback(is_undone := turn % 4 == 1)
            written += [] if is_undone else ["withdrawn" if turn == 11 else "revised"]
            time.sleep(pauses.uniform(0, 0.01))
        connections.close_all()
        return ["issued", *written]

    seen, cursor, fruitful_reads = [], "0", 0
    with ThreadPoolExecutor(len(reports)) as pool:
        writers = [pool.submit(write, *pair) for pair in enumerate(reports)]
        while True:
            finished = all(writer.done() for writer in writers)
            page = erp.read("changes/", cursor=cursor, limit=4)
            seen, cursor = seen + entries(page), page["cursor"]
            fruitful_reads += bool(page["results"]) and not page["next"] and not finished
            if finished and not page["next"]:
                break

    assert fruitful_reads > 1, "the reader never caught up with the writers"
    for report, writer in zip(reports, writers, strict=True):
        assert [kind for kind, pk in seen if pk == str(report.pk)] == writer.result()
    assert seen == entries(erp.read("changes/", limit=200))
