import pytest

from tests import factories


@pytest.fixture
def package(customer):
    return factories.make_package(customer)


@pytest.fixture
def staff(client_of, technician):
    return client_of(technician)
