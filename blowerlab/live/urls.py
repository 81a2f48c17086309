from django.urls import path

from blowerlab.live.views import stands

app_name = "live"
urlpatterns = [
    path("stands/<uuid:stand_id>/live/token/", stands.token, name="token"),
]
