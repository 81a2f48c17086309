"""Answers that must not depend on the parts that may be broken."""

import logging

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from blowerlab.core.middleware import Handler
from blowerlab.operations import urls
from blowerlab.operations.storage import StorageError

logger = logging.getLogger(__name__)


def health_first(get_response: Handler) -> Handler:
    """Serve the health endpoints ahead of the middleware that needs the database."""
    views = {f"/{route.pattern}": route.callback for route in urls.urlpatterns}

    def middleware(request: HttpRequest) -> HttpResponse:
        return views.get(request.path_info, get_response)(request)

    return middleware


class StorageErrorMiddleware:
    """Says plainly that a file could not be stored, wherever a view has not said so itself."""

    def __init__(self, get_response: Handler) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, StorageError):
            return None
        logger.error("A file could not be stored: %s", error.__cause__)
        if request.path_info.startswith("/api/"):
            problem = {"title": "Insufficient Storage", "status": 507, "detail": str(error)}
            return JsonResponse(problem, status=507, content_type="application/problem+json")
        return render(request, "operations/storage_error.html", {"error": error}, status=507)
