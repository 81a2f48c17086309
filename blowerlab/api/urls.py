from django.urls import include, path, re_path

from blowerlab.api import general

version_1 = [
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
    re_path(r"^v[0-9]", general.no_route, name="no-route"),
]
