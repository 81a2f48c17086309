from django.urls import path

from blowerlab.studies import views
from blowerlab.studies.methods import METHODS

app_name = "studies"
urlpatterns = [
    path("studies/", views.index, name="list"),
    path("studies/<uuid:test_id>/", views.study, name="study"),
    *(
        path(f"studies/{method.slug}/", views.new, {"method": method}, name=method.slug)
        for method in METHODS.values()
    ),
]
