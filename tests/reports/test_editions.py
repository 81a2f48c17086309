"""What states the edition of the rules, and how a report that 1.0.0 approved is treated."""

import csv
import json

import pytest

from blowerlab.bench.models import Test
from blowerlab.core.history import events_of
from calculations.editions import NEWEST
from calculations.methods import METHODS, names_of
from reports import exports, review
from reports.models import Report
from reports.pdf import studies
from reports.pdf.body import BODIES
from reports.pdf.report import compose
from reports.snapshots import read_file
from tests.reports.issuing import issue_test


@pytest.fixture
def issued(draft, reviewer):
    return issue_test(draft, reviewer, render=False)


@pytest.fixture
def old(issued):
    """The report as 1.0.0 would have stored it: with no edition anywhere."""
    content = issued.content
    for part in (content.snapshot["calculation"]["test_file"], *content.results.values()):
        del part["rules"]
    content.save()
    return issued


def stated_editions(report):
    composed = compose(report.snapshot(), read_file, draft=False)
    attached = [json.loads(each.data)["rules"] for each in composed.files.attachments]
    export = exports.as_csv(Report.objects.all(), "si").getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(export.splitlines())
    printed = composed.html(cover_only=True).partition("Blowerlab, edition ")[2][:1]
    return [*attached, int(row["rules"]), int(printed)]


def test_a_new_report_states_the_newest_edition(issued):
    assert stated_editions(issued) == [NEWEST] * 4


def test_a_report_that_names_no_edition_is_of_the_first(old):
    assert stated_editions(old) == [1] * 4
    assert "rules" not in old.snapshot().result


def test_a_revision_takes_the_newest_edition_and_dropping_it_goes_back(old, reviewer):
    review.revise(reviewer, old.test, "By mistake")
    assert events_of(old.test).first().changes == [["edition of the rules", "1", str(NEWEST)]]
    review.drop_revision(reviewer, old.test)
    assert Test.objects.values_list("status", "rules").get() == ("issued", 1)


def test_every_method_has_a_report():
    assert BODIES.keys() == METHODS.keys()
    assert list(studies.SCOPES) == names_of("study")
