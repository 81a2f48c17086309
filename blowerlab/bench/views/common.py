"""Looking up a test or a point, and the frame that the pages of a test share."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from blowerlab.bench.models import Method, Point, Test
from blowerlab.bench.results import assess
from blowerlab.core import preferences
from blowerlab.core.errors import RefusedError
from calculations.errors import InputError


def get_test(test_id: UUID) -> Test:
    tests = Test.objects.select_related("package", "customer", "stand")
    return get_object_or_404(tests, pk=test_id, method=Method.BL300)


def get_point(test_id: UUID, point_id: UUID) -> Point:
    points = Point.objects.select_related("test__package")
    return get_object_or_404(points, pk=point_id, test=test_id)


def workspace(test: Test) -> dict[str, Any]:
    """The context of `bench/workspace.html`. `points` pairs each point with its result, if any."""
    units = preferences.current().units
    assessment = None if test.is_frozen else assess(test)
    if assessment is None:
        result = test.approved.results[units]
    else:
        result = assessment.evaluation and assessment.evaluation.result(units)
    points = list(test.points.all())
    results = result["points"] if result else [None] * len(points)
    return {
        "test": test,
        "assessment": assessment,
        "result": result,
        "points": list(zip(points, results, strict=False)),
    }


@contextmanager
def refusal_as_message(request: HttpRequest) -> Iterator[None]:
    """For a button that has no form of its own to show an error on."""
    try:
        yield
    except RefusedError as error:
        messages.error(request, str(error))
    except InputError as error:
        messages.error(request, " ".join(problem.message for problem in error.problems))
