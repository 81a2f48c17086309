from django.urls import URLPattern, URLResolver, include, path, re_path

from blowerlab.api import general
from blowerlab.integration.views import Document, reference

# The reference lists the routes in this order.
version_1: list[URLPattern | URLResolver] = [
    path("me/", general.Me.as_view({"get": "retrieve"}), name="me"),
    path("", include("blowerlab.api.customers")),
    path("", include("blowerlab.bench.api.packages")),
    path("", include("blowerlab.orders.api")),
    path("", include("blowerlab.equipment.api.urls")),
    path("", include("reports.api.tests")),
    path("", include("blowerlab.bench.api.urls")),
    path("", include("blowerlab.further.api")),
    path("", include("reports.api.urls")),
    path("", include("blowerlab.live.api")),
    path("evaluate/", general.Evaluate.as_view({"post": "evaluate"}), name="evaluate"),
]

app_name = "api"
urlpatterns = [
    path("v1/", include(version_1)),
    path("docs/", reference, name="docs"),
    path("schema/", Document.as_view({"get": "retrieve"}), name="schema"),
    re_path(r"^(?!docs$|schema$)", general.no_route, name="no-route"),
]
