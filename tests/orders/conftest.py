import pytest


@pytest.fixture
def staff(client_of, technician):
    return client_of(technician)
