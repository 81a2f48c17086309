"""Simultaneous reviewers and workers, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Barrier
from unittest import mock

import pytest
from django.db import connection

from blowerlab.accounts.models import User
from blowerlab.bench.models import Test
from blowerlab.core.errors import RefusedError
from reports import approval, issuing
from reports.models import Change, LabKey, Report
from tests.reports.issuing import approve_test, blank_page, quick_key
from tests.services.inside import submitted_tests
from tests.services.lab import Lab

COUNT = 5


def at_once(calls):
    def run(call):
        try:
            return call()
        except RefusedError as error:
            return error
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def crowd():
    """Two approvals for each test and two workers for each report, all meeting at the locks."""
    reviewer_id, test_ids = submitted_tests(COUNT)
    reviewer = User.objects.get(pk=reviewer_id)
    approving, rendering = Barrier(2 * COUNT, timeout=120), Barrier(COUNT, timeout=120)

    def render(*arguments, **options):
        rendering.wait()
        return blank_page(*arguments, **options)

    with mock.patch.object(approval, "check_report", lambda *_: approving.wait()):
        tests = [Test.objects.get(pk=pk) for pk in test_ids * 2]
        outcomes = at_once([partial(approve_test, test, reviewer) for test in tests])
    with (
        mock.patch.object(issuing, "render_report", render),
        mock.patch("reports.keyring.generate_key", quick_key),
    ):
        at_once([partial(issuing.issue_report, one.pk) for one in [*Report.objects.all()] * 2])
    return {
        "database": connection.vendor,
        "refused": sum(isinstance(outcome, RefusedError) for outcome in outcomes),
        "reports": sorted([one.number, one.state, one.attempts] for one in Report.objects.all()),
        "feed": [change.sequence for change in Change.objects.all()],
        "keys": LabKey.objects.count(),
    }


EXPECTED = {
    "refused": COUNT,
    "reports": [[f"BL-0000{number}", "current", 1] for number in range(1, COUNT + 1)],
    "feed": list(range(1, COUNT + 1)),
    "keys": 1,
}


@pytest.mark.django_db(transaction=True)
def test_numbers_and_feed_have_no_gap_and_no_double_on_postgresql():
    assert crowd() == {"database": "postgresql", **EXPECTED}


def test_numbers_and_feed_have_no_gap_and_no_double_on_sqlite(tmp_path):
    lab = Lab(tmp_path / "data")
    lab.run("migrate")
    assert lab.call(crowd) == {"database": "sqlite", **EXPECTED}
