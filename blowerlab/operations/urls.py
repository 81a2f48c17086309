from django.urls import path

from blowerlab.operations import views

app_name = "operations"
urlpatterns = [
    path("health/", views.status, name="health"),
    path("health/live/", views.live, name="live"),
]
