"""The live guidance request against an empty signed-in page, through the whole middleware."""

from django.shortcuts import render
from django.test import Client, override_settings
from django.urls import include, path, reverse

from reports.demo import equipment, five_points
from tests import factories
from tests.benchmarks.harness import at_most, database, side_by_side

urlpatterns = [
    path("empty/", lambda request: render(request, "base.html")),
    path("", include("blowerlab.urls")),
]


def run():
    with database(), override_settings(ROOT_URLCONF=__name__, ALLOWED_HOSTS=["testserver"]):
        factories.make_lab()
        technician, customer = factories.make_user("technician"), factories.make_customer()
        client = Client()
        client.force_login(technician, "django.contrib.auth.backends.ModelBackend")
        stand = equipment.set_up_stand(technician)
        tests = {
            "worked example 1": factories.make_test(technician, customer),
            "orifice stand with instruments": five_points.run_test(technician, customer, stand),
        }
        for name, test in tests.items():
            guidance = reverse("bench:guidance", args=[test.pk, test.points.first().pk])
            assert "Aim at" in client.get(guidance).text
            times = side_by_side(_getter(client, guidance), _getter(client, "/empty/"), repeat=300)
            yield at_most(f"live guidance, {name}", *times, 3)


def _getter(client, address):
    return lambda: client.get(address)
