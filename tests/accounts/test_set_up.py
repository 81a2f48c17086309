from functools import partial

import pytest

from blowerlab.accounts import labs
from blowerlab.accounts.models import Lab, User
from blowerlab.core import history
from blowerlab.core.errors import RefusedError
from tests.accounts.helpers import NEW_PASSWORD, TWICE, at_once, is_signed_in

pytestmark = pytest.mark.django_db

FORM = {
    "your_name": "Demo Founder",
    "decimal_mark": ",",
    "email": "founder@example.com",
    **TWICE,
    "name": "Example Test Lab",
    "address": "1 Example Road",
    "time_zone": "Europe/Berlin",
    "units": "us",
    "paper": "Letter",
}


@pytest.mark.parametrize("path", ["/", "/sign-in/", "/customers/"])
def test_an_empty_lab_leads_to_set_up(client, path):
    assert client.get(path).url == "/setup/"


@pytest.mark.parametrize("path", ["/health/live/", "/static/css/app.css", "/setup/"])
def test_what_works_before_set_up(client, path):
    assert client.get(path).status_code == 200


def test_set_up_makes_the_lab_and_signs_its_administrator_in(client):
    assert client.post("/setup/", FORM).url == "/"

    lab, user = Lab.objects.get(), User.objects.get()
    assert (lab.time_zone, lab.paper, lab.independent_review) == ("Europe/Berlin", "Letter", False)
    assert (user.name, user.role, user.units) == ("Demo Founder", "administrator", "us")
    assert user.decimal_mark == ","
    assert user.check_password(NEW_PASSWORD)
    assert is_signed_in(client)
    assert history.events_of(lab).get().user == user


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"new_password": "password123", "repeated": "password123"}, "too common"),
        ({"new_password": "x7!q", "repeated": "x7!q"}, "at least 10 characters"),
        ({"repeated": "something else"}, "The two passwords differ."),
        ({"time_zone": "Mars/Olympus"}, "Select a valid choice"),
        ({"email": "founder"}, "valid email"),
    ],
)
def test_bad_input_stores_nothing_and_keeps_what_was_typed(client, change, message):
    page = client.post("/setup/", {**FORM, **change}).text
    assert message in page
    assert "1 Example Road" in page
    assert "Demo Founder" in page
    assert not Lab.objects.exists()
    assert not User.objects.exists()


def test_set_up_is_closed_afterwards(client, lab):
    assert client.get("/setup/").url == "/sign-in/"
    assert "set up already" in client.post("/setup/", FORM, follow=True).text
    assert not User.objects.exists()


@pytest.mark.django_db(transaction=True)
def test_of_simultaneous_first_visitors_one_wins():
    def visit(number):
        lab = Lab(name=f"Example Lab {number}", address="1 Example Road")
        return labs.set_up(lab, name="Demo", email=f"{number}@example.com", password=NEW_PASSWORD)

    outcomes = at_once(*(partial(visit, number) for number in range(4)))

    assert sum(isinstance(outcome, RefusedError) for outcome in outcomes) == 3
    assert Lab.objects.get().name == f"Example Lab {User.objects.get().email[0]}"
