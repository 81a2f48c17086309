import pytest

from tests.logs.samples import empty_point


@pytest.fixture
def point(technician, customer):
    return empty_point(technician, customer)
