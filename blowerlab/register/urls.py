from django.urls import path

from blowerlab.register import views

app_name = "register"
urlpatterns = [
    path("instruments/import/", views.import_page, name="import"),
    path("instruments/import/template/", views.template, name="template"),
]
