"""A test's set-up and channels. A change that reaches finished points is shown first."""

import hashlib
from collections.abc import Callable
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from blowerlab.accounts.access import LabRequest, staff_only
from blowerlab.bench import points, rules, setups
from blowerlab.bench.columns import current_columns
from blowerlab.bench.forms.setups import PointSetupForm
from blowerlab.bench.forms.tests import DetailsForm
from blowerlab.bench.models import Test
from blowerlab.bench.previews import Effect, effects_of
from blowerlab.bench.views.common import get_point, get_test, refusal_as_message, workspace
from blowerlab.core.conflicts import held
from blowerlab.core.forms import errors_shown_on
from blowerlab.equipment.forms.channels import ChannelsForm

ANSWER = ("csrfmiddlewaretoken", "applies", "shown")


@staff_only
def details(request: LabRequest, test_id: UUID) -> HttpResponse:
    with held(request, Test.objects.filter(pk=test_id)):
        test = get_test(test_id)
        form = DetailsForm(test, request.POST or None)

        def save(correcting: bool) -> None:
            changes = form.changes()
            rules.update_test(request.user, get_test(test_id), correcting=correcting, **changes)

        if form.is_valid():
            with errors_shown_on(form):
                if form.cleaned_data["stand"] == test.stand:
                    save(False)
                elif question := _ask_or_do(request, test, save):
                    return question
                messages.success(request, "The set-up is saved.")
                return redirect(test)
    context = {**workspace(test), "form": form, "can_delete": rules.can_delete(test)}
    return render(request, "bench/details.html", context)


@staff_only
def channels(request: LabRequest, test_id: UUID) -> HttpResponse:
    with held(request, Test.objects.filter(pk=test_id)):
        test = get_test(test_id)
        form = ChannelsForm(test, request.POST or None, defaults=current_columns(test))

        def save(correcting: bool) -> None:
            setups.set_channels(request.user, test, form.channels(), correcting=correcting)

        if form.is_valid():
            with errors_shown_on(form):
                if question := _ask_or_do(request, test, save):
                    return question
                messages.success(request, "The channels are saved.")
                came_from = (p for p in test.points.all() if str(p.pk) == request.GET.get("point"))
                return redirect(next(came_from, test))
    return render(request, "bench/channels.html", {**workspace(test), "form": form})


@staff_only
@require_POST
def renew_stand(request: LabRequest, test_id: UUID) -> HttpResponse:
    with held(request, Test.objects.filter(pk=test_id)):
        test = get_test(test_id)

        def take_over(correcting: bool) -> None:
            rules.use_stand(request.user, test, test.stand, correcting=correcting)

        with refusal_as_message(request):
            if question := _ask_or_do(request, test, take_over):
                return question
    return redirect(test)


@staff_only
def point_setup(request: LabRequest, test_id: UUID, point_id: UUID) -> HttpResponse:
    with held(request, Test.objects.filter(pk=test_id)):
        point = get_point(test_id, point_id)
        form = PointSetupForm(point, request.POST or None)

        @transaction.atomic
        def save(correcting: bool) -> None:
            fresh, user = get_point(test_id, point_id), request.user
            setups.set_own_setup(user, fresh, meter=form.meter(), instruments=form.instruments())
            geometry = form.cleaned_data["geometry"]
            points.update_point(user, fresh, name="", guarantee=fresh.guarantee, geometry=geometry)

        if form.is_valid():
            with errors_shown_on(form):
                return _ask_or_do(request, point.test, save) or redirect(point)
    context = {**workspace(point.test), "point": point, "form": form}
    return render(request, "bench/point_setup.html", context)


def _ask_or_do(
    request: LabRequest, test: Test, change: Callable[[bool], None]
) -> HttpResponse | None:
    """Make the change, or return the page that asks first. `change` is told if it is a correction.

    That page sends the form again with the answer, which counts only for the effects it showed.
    """
    from_now_on = effects_of(test, lambda: change(False))
    as_correction = effects_of(test, lambda: change(True))
    shown, answer = _digest(from_now_on, as_correction), request.POST.get("applies")
    if not (from_now_on or as_correction) or (answer and request.POST.get("shown") == shown):
        change(answer == "past")
        return None
    posted = [(name, value) for name, values in request.POST.lists() for value in values]
    context = {
        "from_now_on": from_now_on,
        "as_correction": as_correction,
        "has_choice": from_now_on != as_correction,
        "posted": [pair for pair in posted if pair[0] not in ANSWER],
        "shown": shown,
        "overtaken": bool(answer),
    }
    return render(request, "bench/effects.html", {**workspace(test), **context})


def _digest(*effects: list[Effect]) -> str:
    return hashlib.sha256(repr(effects).encode()).hexdigest()[:16]
