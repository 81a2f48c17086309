import re
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render, resolve_url

from blowerlab.core import uploads

Handler = Callable[[HttpRequest], HttpResponse]

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_SECRET = re.compile(r"password|passphrase|secret|\bpin\b")
FIELDS_BYTES = 2**20  # room for a form's other fields, beside its file


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def never_stored(get_response: Handler) -> Handler:
    """Back fetches a page anew, so it shows neither old values nor anything after signing out.

    A browser may keep the whole page alive all the same. `app.js` deals with that.
    """

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault("Cache-Control", "private, no-store")
        return response

    return middleware


def typed_fields(request: HttpRequest) -> list[tuple[str, str]]:
    """What a form held, without its secrets, for a page that sends it again."""
    return [
        (name, value)
        for name, values in request.POST.lists()
        if name != "csrfmiddlewaretoken" and not _SECRET.search(name)
        for value in values
    ]


def keep_unsent_form(get_response: Handler) -> Handler:
    """Hand back a form that was sent after its login ended. The sign-in page would drop it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        turned_away = (
            request.method == "POST"
            and "text/html" in request.headers.get("Accept", "")  # a page's form, not a script
            and response.get("Location", "").startswith(f"{resolve_url(settings.LOGIN_URL)}?next=")
            and getattr(
                request.resolver_match and request.resolver_match.func, "login_required", True
            )
        )
        if not turned_away:
            return response
        return render(request, "core/unsent.html", {"fields": typed_fields(request)}, status=403)

    return middleware


class UploadLimitMiddleware:
    """Refuses an oversized form by its stated length, before any of it is read.

    It stands before the CSRF check, which reads the whole form. A view that is exempt from that
    check, as the API's are, sets and checks a limit of its own.
    """

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_view(
        self, request: HttpRequest, view: object, *arguments: object
    ) -> HttpResponse | None:
        if getattr(view, "csrf_exempt", False):
            return None
        limit = request.META["LARGEST_UPLOAD"] = getattr(view, "largest_upload", uploads.MAX_BYTES)
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and (len(length) > 15 or int(length) > limit + FIELDS_BYTES):
            return render(request, "core/too_large.html", {"megabytes": limit // 2**20}, status=413)
        return None
