from django.urls import path

from blowerlab.orders.views import schedule

app_name = "orders"
urlpatterns = [
    path("tests/<uuid:test_id>/schedule/", schedule.edit, name="schedule"),
]
