from django.urls import path

from blowerlab.logs import views

app_name = "logs"
urlpatterns = [
    path("tests/<uuid:test_id>/points/<uuid:point_id>/import/", views.import_page, name="import"),
    path("tests/<uuid:test_id>/logs/<uuid:file_id>/", views.download, name="download"),
]
