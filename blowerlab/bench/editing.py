"""The one way to change a test: under its lock, and only while it is open."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from blowerlab.accounts.models import Lab
from blowerlab.bench.models import ReadingSet, Test, Verdict
from blowerlab.bench.results import assess
from blowerlab.bench.search import search_text
from blowerlab.core.errors import RefusedError
from blowerlab.core.versions import require_version


@contextmanager
def locked(test: Test, version: int | None = None) -> Iterator[None]:
    """Reload the test under its row's lock, and save it afterwards as a new version."""
    with transaction.atomic():
        test.refresh_from_db(from_queryset=Test.objects.select_for_update(no_key=True))
        require_version(test.version, version)
        yield
        test.version += 1
        test.updated_at = timezone.now()
        test.save()


@contextmanager
def editing(test: Test, version: int | None = None) -> Iterator[None]:
    with locked(test, version):
        if not test.is_editable:
            raise RefusedError(f"This test is {test.status}, so it cannot be changed.")
        yield
        derive(test)


def derive(test: Test) -> None:
    """Renew, without saving, the fields that follow from the rest of the test."""
    test.search_text = search_text(test)
    if test.is_study:
        return
    counted = ReadingSet.objects.filter(point__test=test, struck_at=None)
    if first := counted.aggregate(first=Min("time"))["first"]:
        test.tested_on = first.astimezone(Lab.objects.get().zone).date()
    assessment = assess(test)
    # A list or an ERP cannot see that sets were left out, so it gets no verdict on the rest.
    evaluation = None if assessment.unfinished else assessment.evaluation
    test.verdict = evaluation.result("si")["verdict"] if evaluation else Verdict.INCOMPLETE
