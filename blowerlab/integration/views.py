"""The reference page and the OpenAPI document. Either needs a token or a signed-in user."""

from django.contrib.auth.decorators import login_not_required
from django.db.models import Model
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods
from rest_framework.request import Request
from rest_framework.response import Response

from blowerlab.accounts import tokens
from blowerlab.api.callers import bearer_secret
from blowerlab.api.views import Endpoint
from blowerlab.integration.document import openapi
from blowerlab.integration.reference import contents


class Document(Endpoint[Model]):
    schema = None
    for_customer_tokens = for_customer_users = ("retrieve",)

    def retrieve(self, request: Request) -> Response:
        return Response(openapi())


@login_not_required
@sensitive_post_parameters("token")
@require_http_methods(["GET", "HEAD", "POST"])
def reference(request: HttpRequest) -> HttpResponse:
    """An integrator often has a token and no login, so the page offers to take the token."""
    secret = request.POST.get("token", "").strip() or bearer_secret(request)
    if request.user.is_authenticated or (secret and tokens.authenticate(secret)):
        return render(request, "api/reference.html", contents())
    response = render(request, "api/locked.html", {"refused": bool(secret)}, status=401)
    response["WWW-Authenticate"] = "Bearer"
    return response
