"""Takes a test through review by the product's own rules, with no browser and no worker."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from importlib import import_module
from io import BytesIO
from unittest import mock

from django.apps import apps
from django.db import connection
from pypdf import PdfWriter

from blowerlab.bench import workflow
from calculations.testfile import evaluate
from reports import approval, issuing
from reports.models import Report
from reports.pdf.errors import RenderError
from reports.signing import sign
from tests.reports.signing.authority import issue as make_key


def approve_test(test, reviewer, **choices):
    """Submit the test if need be, and approve it. `choices` are fields of `Decision`."""
    test.refresh_from_db()
    if test.is_editable:
        workflow.submit(test.created_by, test)
    proposal = approval.examine(test)
    decision = {"fingerprint": proposal.fingerprint, "acknowledged": list(proposal.unassessed)}
    return approval.approve(reviewer, test, approval.Decision(**{**decision, **choices}))


def issue_test(test, reviewer, *, render=True, **choices):
    """The test's issued report. With `render=False` a blank page is signed, which is quick."""
    report = run_job(approve_test(test, reviewer, **choices), render=render)
    assert report.state == "current", report.error
    test.refresh_from_db()
    return report


def as_issued_by_1_0(report):
    """Rewrite a report as 1.0.0 stored it, and then upgrade it."""
    content = report.content
    test_file = content.snapshot["calculation"]["test_file"]
    del test_file["rules"]
    for units in content.results:
        content.results[units] = result = evaluate(test_file, 1).result(units)
        for part in (result, *result["points"]):
            for key in ("rules", "cause", "weighted_power", "as_stated", "weight", "geometry"):
                part.pop(key, None)
    content.save()
    reports = Report.objects.filter(pk=report.pk)
    reports.update(headline=None, approver="", verdict=result["verdict"])
    migration = import_module("reports.migrations.0003_headlines_names_numbering")
    migration.fill(apps, connection.schema_editor())
    return reports.get()


def run_job(report, *, render=False):
    """What a worker does with one message. `render` may be a function to render with."""
    renderer = {True: issuing.render_report, False: blank_page}.get(render, render)
    with (
        mock.patch.object(issuing, "render_report", renderer),
        mock.patch.object(sign, "sign_pdf", _in_a_thread(sign.sign_pdf)),
        mock.patch("reports.keyring.generate_key", quick_key),
    ):
        issuing.issue_report(report.pk)
    report.refresh_from_db()
    return report


def fail_job(report, message="The drawing cannot be drawn."):
    return run_job(report, render=mock.Mock(side_effect=RenderError(message)))


def blank_page(snapshot, read_file, **options):
    writer, pdf = PdfWriter(), BytesIO()
    writer.add_blank_page(200, 200)
    writer.add_metadata({"/Title": f"{snapshot.number} {snapshot.revision}"})
    writer.write(pdf)
    return pdf.getvalue()


def quick_key(name):
    return make_key(name[:20], ends=timedelta(days=3653))


def _in_a_thread(function):
    """pyHanko runs an event loop, which it cannot do in a thread where Playwright runs one."""

    def call(*arguments, **options):
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(function, *arguments, **options).result()

    return call
