from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from blowerlab.accounts import second_factor, sessions
from blowerlab.accounts.access import LabRequest, View
from blowerlab.accounts.models import Lab
from blowerlab.core import preferences
from blowerlab.core.middleware import Handler


class LabMiddleware:
    """Gives each request the lab, its time zone, and the user's units and number format.

    It leads to set-up while there is no lab, and to the second factor while one is owed.
    Beyond the session and its user, it costs one query.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        lab = request.lab = Lab.objects.first()  # type: ignore[attr-defined]
        # A program gets the API's own refusal rather than a page.
        if lab is None and not request.path.startswith((reverse("accounts:set-up"), "/api/")):
            return redirect("accounts:set-up")
        chosen = preferences.Preferences()
        if request.user.is_authenticated:
            chosen = request.user.preferences
            sessions.keep_alive(request)
        with timezone.override(lab.time_zone if lab else None), preferences.activated(chosen):
            return self.get_response(request)

    def process_view(
        self, request: LabRequest, view: View, *arguments: object
    ) -> HttpResponse | None:
        user = request.user
        if not getattr(view, "login_required", True) or not user.is_authenticated:
            return None
        if user.has_second_factor or not second_factor.is_required(user, request.lab):
            return None
        enrolment = reverse("accounts:second-factor")
        return None if request.path == enrolment else redirect(enrolment)
