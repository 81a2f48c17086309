import pytest

from tests.feed.devices import PASSWORD
from tests.feed.rig import Device, channel, once


@pytest.fixture(scope="module")
def device():
    with Device("opcua") as running:
        yield running


def nodes(*names):
    return [channel(name, node=f"ns=1;s={name}") for name in names]


def test_only_a_good_and_fresh_number_is_a_value(device, tmp_path, monkeypatch):
    monkeypatch.setenv("PLC_PASSWORD", PASSWORD)
    channels = nodes("Speed", "Old", "Broken", "Doubtful", "Running", "Absent")
    keys = {"password": None, "password_env": "PLC_PASSWORD", "stale_after": "10 min"}
    assert once(tmp_path, device.source(*channels, **keys)) == {
        "Speed": 20300.1,
        "Old": "Stale: its time stamp is over 600 s old.",
        "Broken": "The server marks ns=1;s=Broken as BadSensorFailure.",
        "Doubtful": "The server marks ns=1;s=Doubtful as UncertainLastUsableValue.",
        "Running": "ns=1;s=Running holds True, which is not a number.",
        "Absent": "The server marks ns=1;s=Absent as BadNodeIdUnknown.",
    }


def test_the_collector_makes_its_certificate_once_and_keeps_the_key_private(device, tmp_path):
    assert once(tmp_path, device.source(*nodes("Old"))) == {"Old": 7}
    certificate = (tmp_path / "collector-certificate.der").read_bytes()
    assert once(tmp_path, device.source(*nodes("Old"))) == {"Old": 7}
    assert (tmp_path / "collector-certificate.der").read_bytes() == certificate
    assert (tmp_path / "collector-key.pem").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"password": "wrong"}, "refused the login"),
        ({"server_thumbprint": None}, "is not known yet"),
        ({"server_thumbprint": "0" * 40}, "has changed"),
        ({"security": "none", "server_thumbprint": None}, "It has Basic256Sha256."),
        ({"certificate": "stand.toml"}, "Cannot use stand.toml and collector-key.pem"),
    ],
)
def test_a_connection_that_is_refused_says_what_to_mend(device, tmp_path, keys, cause):
    problem = once(tmp_path, device.source(*nodes("Speed"), **keys))["Speed"]
    assert cause in problem
    assert (device.thumbprint in problem) == ("thumbprint" in problem)
