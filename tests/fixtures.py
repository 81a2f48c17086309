"""A lab and its people, for any test that needs them."""

import pytest
from django.test import Client

from tests import factories


@pytest.fixture
def lab(db):
    return factories.make_lab()


@pytest.fixture
def customer(lab):
    return factories.make_customer()


@pytest.fixture
def technician(lab):
    return factories.make_user("technician")


@pytest.fixture
def reviewer(lab):
    return factories.make_user("reviewer")


@pytest.fixture
def administrator(lab):
    return factories.make_user("administrator")


@pytest.fixture
def customer_user(customer):
    return factories.make_user("customer", customer=customer)


@pytest.fixture
def client_of():
    """Makes a Django test client that is signed in as the given user."""

    def signed_in(user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in


@pytest.fixture
def draft(technician, customer):
    """Worked example 1, ready to submit."""
    return factories.make_test(technician, customer)
