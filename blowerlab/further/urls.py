from django.urls import include, path

from blowerlab.further import views

of_a_test = [
    path("new/", views.edit, name="new"),
    path("<uuid:pk>/", views.edit, name="edit"),
    path("<uuid:pk>/remove/", views.remove, name="remove"),
    path("<uuid:pk>/attach/", views.attach, name="attach"),
    path("attachments/<uuid:pk>/", views.download, name="attachment"),
    path("attachments/<uuid:pk>/remove/", views.detach, name="detach"),
]

app_name = "further"
urlpatterns = [path("tests/<uuid:test_id>/further/", include(of_a_test))]
