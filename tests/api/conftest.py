import pytest

from tests.api.calling import client_with_token


@pytest.fixture
def erp(administrator):
    """A client whose token reads and writes for the whole lab."""
    return client_with_token(administrator, can_write=True)


@pytest.fixture
def tied(administrator, customer):
    """A client whose token reads and writes for one customer."""
    return client_with_token(administrator, can_write=True, customer=customer)
