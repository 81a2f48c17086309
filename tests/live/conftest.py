import pytest

from tests.live.rig import Rig


@pytest.fixture
def rig(technician, customer, client_of, monkeypatch):
    return Rig(technician, customer, client_of(technician), monkeypatch)
