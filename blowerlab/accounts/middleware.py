from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from blowerlab.accounts.models import Lab
from blowerlab.core import preferences
from blowerlab.core.middleware import Handler


class LabMiddleware:
    """Gives each request the lab, its time zone, and the user's units and number format."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        lab = request.lab = Lab.objects.first()  # type: ignore[attr-defined]
        chosen = getattr(request.user, "preferences", preferences.Preferences())
        with timezone.override(lab.time_zone if lab else None), preferences.activated(chosen):
            return self.get_response(request)
