import pytest

from tests.factories import case, make_test


@pytest.fixture
def browser(client_of, technician):
    return client_of(technician)


@pytest.fixture
def point(technician, customer):
    """Worked example 1's guarantee, with no readings yet."""
    document = case("bl300-example-1-dynamic")
    document["points"][0]["readings"] = []
    return make_test(technician, customer, document, tested_on=None).points.get()


@pytest.fixture
def reading():
    return case("bl300-example-1-dynamic")["points"][0]["readings"][0]
