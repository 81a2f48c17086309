"""Entering guarantee points, and agreeing deviations."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.bench import deviations, points
from blowerlab.bench.forms.points import CONDITIONS, DeviationForm, PointForm, SpreadForm
from blowerlab.bench.models import Test
from blowerlab.bench.views.common import get_point, get_test, refusal_as_message, workspace
from blowerlab.core.forms import errors_shown_on
from calculations.bl300.presets import PRESETS
from calculations.errors import InputError, Problem


@staff_only
def create(request: LabRequest, test_id: UUID) -> HttpResponse:
    test = get_test(test_id)
    assert test.package is not None
    count = test.points.count()
    initial = {**_last_conditions(test), "name": f"Point {count + 1}" if count else "Design"}
    form = PointForm(test.package, request.POST or None, initial)
    if form.is_valid():
        with errors_shown_on(form):
            entry = {"name": form.cleaned_data["name"], "guarantee": form.guarantee()}
            return redirect(points.add_points(request.user, test, [entry])[0])
    return _form_page(request, "bench/point_form.html", test, form=form)


@staff_only
def edit(request: LabRequest, test_id: UUID, point_id: UUID) -> HttpResponse:
    point = get_point(test_id, point_id)
    test = point.test
    assert test.package is not None
    initial = {**point.guarantee, "name": point.name, "version": test.version}
    form = PointForm(test.package, request.POST or None, initial)
    if form.is_valid():
        cleaned = form.cleaned_data
        with errors_shown_on(form):
            changes = {"name": cleaned["name"], "guarantee": form.guarantee()}
            points.update_point(request.user, point, version=cleaned["version"], **changes)
            return redirect(point)
        form.data = {**request.POST.dict(), "version": test.version}
    return _form_page(request, "bench/point_form.html", test, form=form, point=point)


@staff_only
def spread(request: LabRequest, test_id: UUID) -> HttpResponse:
    test = get_test(test_id)
    assert test.package is not None
    form = SpreadForm(test.package, request.POST or None, _last_conditions(test))
    if "spread" in request.POST:
        form = form.spread(test.package)
    elif form.is_valid():
        with errors_shown_on(form):
            try:
                points.add_points(request.user, test, form.entries())
            except InputError as error:
                raise InputError(dict.fromkeys(map(_at_its_field, error.problems))) from None
            return redirect(test)
    return _form_page(request, "bench/spread_form.html", test, form=form)


@staff_only
@require_POST
def remove(request: LabRequest, test_id: UUID, point_id: UUID) -> HttpResponse:
    point = get_point(test_id, point_id)
    with refusal_as_message(request):
        points.remove_point(request.user, point)
    return redirect(point.test)


@staff_only
def deviation(request: LabRequest, test_id: UUID, point_id: UUID, check: str) -> HttpResponse:
    point = get_point(test_id, point_id)
    context = workspace(point.test)
    result = dict(context["points"])[point]
    found = result and next((one for one in result["checks"] if one["id"] == check), None)
    if not found:
        raise Http404
    if "withdraw" in request.POST:
        with refusal_as_message(request):
            deviations.withdraw_deviation(request.user, point, check)
        return redirect(point)
    initial = dict(found["agreed_deviation"] or {"agreed_on": timezone.localdate()})
    form = DeviationForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_shown_on(form):
            deviations.agree_deviation(request.user, point, check=check, **form.cleaned_data)
            return redirect(point)
    own = {"point": point, "check": found, "form": form}
    return render(request, "bench/deviation.html", {**context, **own})


def _last_conditions(test: Test) -> dict[str, str]:
    last = test.points.last()
    return (
        {name: text for name, text in last.guarantee.items() if name in CONDITIONS} if last else {}
    )


def _at_its_field(problem: Problem) -> Problem:
    """The five points share their conditions, and so a fault in them."""
    index, name = problem.path[0], problem.path[-1]
    return Problem((name,) if name in CONDITIONS else (index, name), problem.message)


def _form_page(request: LabRequest, template: str, test: Test, **context: object) -> HttpResponse:
    return render(request, template, {**workspace(test), "presets": PRESETS.values(), **context})
