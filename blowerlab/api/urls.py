from django.urls import URLPattern, URLResolver, include, path, re_path

from blowerlab.api import general
from blowerlab.api.openapi.views import Document, reference

version_1: list[URLPattern | URLResolver] = [
    path("me/", general.Me.as_view({"get": "retrieve"}), name="me"),
    path("", include("blowerlab.accounts.api")),
    path("", include("blowerlab.equipment.api.urls")),
    path("", include("blowerlab.bench.api.urls")),
    path("", include("reports.api.urls")),
    path("evaluate/", general.Evaluate.as_view({"post": "evaluate"}), name="evaluate"),
]

app_name = "api"
urlpatterns = [
    path("v1/", include(version_1)),
    path("docs/", reference, name="docs"),
    path("schema/", Document.as_view({"get": "retrieve"}), name="schema"),
    re_path(r"^(?!docs$|schema$)", general.no_route, name="no-route"),
]
