"""Entering guarantee points, and agreeing deviations."""

from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.bench import deviations, points
from blowerlab.bench.forms.contract import reason_field
from blowerlab.bench.forms.points import CONDITIONS, DeviationForm, PointForm, SpreadForm
from blowerlab.bench.models import Test
from blowerlab.bench.views.common import get_point, get_test, refusal_as_message, workspace
from blowerlab.core.conflicts import held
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
    form.is_new = True
    if form.is_valid():
        with errors_shown_on(form):
            return redirect(points.add_points(request.user, test, [form.entry()])[0])
    return _form_page(request, "bench/point_form.html", test, form=form)


@staff_only
def edit(request: LabRequest, test_id: UUID, point_id: UUID) -> HttpResponse:
    with held(request, Test.objects.filter(pk=test_id)):
        point = get_point(test_id, point_id)
        test = point.test
        assert test.package is not None
        initial = {**point.guarantee, "name": point.name, "weight": point.weight}
        form = PointForm(test.package, request.POST or None, initial)
        if point.sets.exists():
            form.fields["reason"] = reason_field()
        if form.is_valid():
            with errors_shown_on(form):
                reason = form.cleaned_data.get("reason", "")
                points.update_point(request.user, point, reason=reason, **form.entry())
                return redirect(point)
    point.refresh_from_db()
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
    with held(request, Test.objects.filter(pk=test_id)):
        point = get_point(test_id, point_id)
        context = workspace(point.test)
        checks = {
            one: found
            for one, result in context["points"]
            for found in (result["checks"] if result else ())
            if found["id"] == check
        }
        if not (own := checks.pop(point, None)):
            raise Http404
        if "withdraw" in request.POST:
            with refusal_as_message(request):
                deviations.withdraw_deviation(request.user, point, check)
            return redirect(point)
        initial = dict(own["agreed_deviation"] or {"agreed_on": timezone.localdate()})
        form = DeviationForm(request.POST or None, initial=initial)
        form.offer({one: found for one, found in checks.items() if found["status"] == "violated"})
        if form.is_valid():
            chosen = form.cleaned_data.pop("also", ())
            also = [one for one in checks if str(one.pk) in chosen]
            with errors_shown_on(form):
                agreement = {"check": check, **form.cleaned_data}
                deviations.agree_deviation(request.user, point, also=also, **agreement)
                return redirect(point)
    shown = {"point": point, "check": own, "form": form}
    return render(request, "bench/deviation.html", {**context, **shown})


def _last_conditions(test: Test) -> dict[str, str]:
    """The last point's conditions, and its units for all else: “ scfm” is a unit with no number."""
    last = test.points.last()
    return {
        name: text if name in CONDITIONS else " " + text.partition(" ")[2]
        for name, text in (last.guarantee if last else {}).items()
        if name in points.KINDS
    }


def _at_its_field(problem: Problem) -> Problem:
    """The five points share their conditions, and so a fault in them."""
    index, name = problem.path[0], problem.path[-1]
    return Problem((name,) if name in CONDITIONS else (index, name), problem.message)


def _form_page(request: LabRequest, template: str, test: Test, **context: object) -> HttpResponse:
    return render(request, template, {**workspace(test), "presets": PRESETS.values(), **context})
