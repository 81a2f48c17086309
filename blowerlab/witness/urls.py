from django.urls import path

from blowerlab.witness import views

app_name = "witness"
urlpatterns = [
    path("tests/<uuid:test_id>/witnesses/new/", views.invite, name="invite"),
    path("tests/<uuid:test_id>/witnesses/<uuid:pk>/end/", views.end, name="end"),
    path("witness/<uuid:test_id>/", views.results, name="test"),
    path("witness/<uuid:test_id>/live/", views.live, name="live"),
    path("witness/<uuid:test_id>/live/state/", views.live_state, name="live-state"),
]
