import pytest

from tests import factories


@pytest.fixture
def package(customer):
    return factories.make_package(customer)
