"""To the company's provider and back."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET

from blowerlab.accounts import confirming, single_sign_on
from blowerlab.accounts.access import LabRequest
from blowerlab.accounts.models import User
from blowerlab.accounts.provider import Visit
from blowerlab.accounts.single_sign_on import Errand
from blowerlab.accounts.views.signing_in import admit, destination, go_on_to
from blowerlab.core.errors import RefusedError


@login_not_required
@require_GET
def start(request: HttpRequest) -> HttpResponse:
    page = destination(request)
    if settings.OIDC_ISSUER:
        try:
            return redirect(single_sign_on.leave(request, Errand(page=page)))
        except RefusedError as error:
            messages.error(request, str(error))
    return go_on_to("accounts:sign-in", page)


@require_GET
def confirm(request: LabRequest) -> HttpResponse:
    """A fresh sign-in ahead of a form that takes files."""
    user, page = request.user, destination(request)
    if user.uses_provider:
        try:
            errand = Errand(page=page, confirming=True)
            return redirect(single_sign_on.leave(request, errand, afresh_as=user.email))
        except RefusedError as error:
            messages.error(request, str(error))
    return redirect(page)


@login_not_required
@require_GET
def come_back(request: HttpRequest) -> HttpResponse:
    found = single_sign_on.come_back(request)
    if found is None:
        messages.warning(
            request, "That sign-in was over, or began in another browser, so it changed nothing."
        )
        return redirect("accounts:sign-in")
    visit, errand = found
    if not errand.get("confirming"):
        return _sign_in(request, visit, errand["page"])
    if not request.user.is_authenticated:
        return go_on_to("accounts:sign-in", errand["page"])
    return _confirm(request, request.user, visit, errand)


def _sign_in(request: HttpRequest, visit: Visit, page: str) -> HttpResponse:
    try:
        user = single_sign_on.recognise(single_sign_on.identity_of(request, visit))
    except RefusedError as error:
        messages.error(request, str(error))
        return go_on_to("accounts:sign-in", page)
    return admit(request, user, page)


def _confirm(request: HttpRequest, user: User, visit: Visit, errand: Errand) -> HttpResponse:
    refusal = confirming.judge(request, user, visit)
    if "fields" in errand:
        confirming.remember(request, errand["page"], refusal)
        return render(request, "accounts/from_provider.html", errand)
    if refusal:
        messages.error(request, refusal)
    else:
        confirming.remember(request, errand["page"], "")
    return redirect(errand["page"])
