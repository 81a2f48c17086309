"""Functions for `Lab.call`, which runs them in another process on that lab's own database."""

import hashlib
import json
import subprocess
from pathlib import Path

from django.apps import apps
from django.core.files.storage import storages

from blowerlab.accounts.models import User
from blowerlab.bench import workflow
from blowerlab.bench.models import Test
from reports import keyring
from reports.models import ISSUED, Change, Report
from tests import factories
from tests.reports.issuing import approve_test


def contents():
    """Every row and stored file, in a form that is the same on any database."""
    # A restore itself writes the Numbering, to warn the reviewers.
    unlike = ("sessions.Session", "operations.Heartbeat", "reports.Numbering", "live.Sample")
    rows = {
        table._meta.label: sorted(
            json.dumps(row, sort_keys=True, default=repr) for row in table._base_manager.values()
        )
        for table in apps.get_models(include_auto_created=True)
        if table._meta.label not in unlike
    }
    return {
        "rows": rows,
        "files": _digests(storages["default"]),
        "keys": _digests(storages["keys"]),
    }


def _digests(storage, prefix=""):
    try:
        folders, names = storage.listdir(prefix)
    except FileNotFoundError:
        return {}
    found = {
        prefix + name: hashlib.sha256(storage.open(prefix + name).read()).hexdigest()
        for name in names
    }
    for folder in folders:
        found |= _digests(storage, f"{prefix}{folder}/")
    return found


def submitted_tests(count=1, case="bl300-example-1-dynamic"):
    """Set up a lab with tests that await approval. Returns the reviewer's id and the tests'."""
    factories.make_lab()
    technician, customer = factories.make_user("technician"), factories.make_customer()
    tests = [factories.make_test(technician, customer, case) for _ in range(count)]
    for test in tests:
        workflow.submit(technician, test)
    return factories.make_user("reviewer").pk, [test.pk for test in tests]


def approve(reviewer_id, test_ids):
    for test in Test.objects.filter(pk__in=test_ids):
        approve_test(test, User.objects.get(pk=reviewer_id))


def export_reports(folder):
    """Write the issued reports and the lab's certificate to a folder."""
    Path(folder).mkdir(exist_ok=True)
    Path(folder, "lab.pem").write_text(keyring.current_key().certificate)
    for report in Report.objects.filter(state__in=ISSUED):
        with report.pdf.open() as pdf:
            Path(folder, report.file_name).write_bytes(pdf.read())


def assert_one_signed_report():
    """One row, one entry in the feed, one file, and Poppler accepts its signature."""
    report = Report.objects.get()
    assert (report.state, report.test.status) == ("current", "issued"), report.error
    assert [change.report for change in Change.objects.all()] == [report]
    assert _digests(storages["default"]) == {report.pdf.name: report.sha256}
    found = subprocess.run(["pdfsig", "-nocert", report.pdf.path], capture_output=True, text=True)
    assert found.stdout.count("Signature #") == 1
    assert "Total document signed" in found.stdout
    assert "Signature is Valid" in found.stdout
