"""Drafts of a report: watermarked, unsigned, made by a worker and soon thrown away."""

from datetime import timedelta
from uuid import UUID

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils import timezone

from blowerlab.accounts.access import require_staff
from blowerlab.accounts.models import Lab, User
from blowerlab.bench.models import Test
from blowerlab.bench.results import assess
from blowerlab.core.errors import RefusedError
from reports import jobs, snapshots
from reports.models import Preview, Stage
from reports.pdf.content import Snapshot
from reports.pdf.errors import RenderError
from reports.pdf.report import render_report

LIFE = timedelta(hours=1)


def request_preview(user: User, test: Test, *, units: str = "", paper: str = "") -> Preview:
    require_staff(user)
    if test.is_frozen:
        raise RefusedError("This test is approved, so its report is no draft any more.")
    lab = Lab.objects.get()
    wanted = {
        "test_version": test.version,
        "units": units or lab.units,
        "paper": paper or lab.paper,
    }
    preview = test.previews.filter(due_at__isnull=False, **wanted).first()
    if preview is None:
        preview = test.previews.create(**wanted)
        jobs.wake("preview", preview)
    return preview


def render_preview(preview_id: UUID | str) -> None:
    jobs.run(Preview, preview_id, _render)


def remove_old_previews() -> None:
    for preview in Preview.objects.filter(created_at__lt=timezone.now() - LIFE)[: jobs.BATCH]:
        if preview.file_name:
            default_storage.delete(preview.file_name)
        preview.delete()


def _render(preview: Preview) -> None:
    jobs.update(preview, stage=Stage.RENDERING)
    test = preview.test
    pdf = render_report(_snapshot(preview), snapshots.read_file, draft=True)
    name = default_storage.save(f"preview/{preview.pk}.pdf", ContentFile(pdf))
    if not jobs.update(preview, due_at=None, error="", file_name=name, test_version=test.version):
        default_storage.delete(name)


def _snapshot(preview: Preview) -> Snapshot:
    assessment = assess(preview.test)
    if assessment.problems:
        raise RenderError(f"The test cannot be evaluated. Correct {assessment.problems[0]}")
    snapshot = snapshots.take_snapshot(preview.test, assessment.document)
    return snapshots.amended(snapshot, units=preview.units, paper=preview.paper)
