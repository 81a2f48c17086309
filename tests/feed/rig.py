"""Devices and the collector as processes, and stand files for them."""

import hashlib
import json
import os
import sys
from pathlib import Path

from blowerlab.feed.collector import Collector
from blowerlab.feed.stand_file import load
from blowerlab.operations.processes import BLOWERLAB
from tests.feed import devices
from tests.services.processes import Service, free_port

PATIENT = "30 s"  # a timeout that a busy machine does not reach


class Device(Service):
    def __init__(self, kind):
        super().__init__()
        self.kind = kind
        paths = {"rtu": self.folder / "tty", "file": self.folder}
        self.address = paths.get(kind) or free_port()
        self.command = [sys.executable, devices.__file__, kind, str(self.address)]

    def start(self):
        (self.folder / "log").write_text("")
        return super().start()

    def ready(self):
        return "ready" in self.log

    def source(self, *channels, **keys):
        """A stand file's table for this device. A key that is None is left out."""
        if self.kind == "file":
            return {"kind": "file", "path": f"{self.folder}/*.csv", **keys}
        own = {
            "tcp": {"kind": "modbus", "host": "127.0.0.1", "port": self.address},
            "rtu": {"kind": "modbus", "serial": str(self.address), "baudrate": 19200},
            "scpi": {
                "kind": "scpi",
                "resource": f"TCPIP::127.0.0.1::{self.address}::SOCKET",
                "query": "VAL?",
            },
        }.get(self.kind) or {
            "kind": "opcua",
            "endpoint": f"opc.tcp://127.0.0.1:{self.address}",
            "security": "Basic256Sha256",
            "server_thumbprint": self.thumbprint,
            "username": devices.USER,
            "password": devices.PASSWORD,
        }
        return {**own, "timeout": PATIENT, "channel": list(channels), **keys}

    @property
    def thumbprint(self):
        return hashlib.sha1((self.folder / "server.der").read_bytes()).hexdigest().upper()


class Feed(Service):
    def __init__(self, stand, url, token):
        env = {**os.environ, "BLOWERLAB_URL": url, "BLOWERLAB_TOKEN": token}
        super().__init__([*BLOWERLAB, "feed", stand], env=env)


def channel(name, **keys):
    return {"name": name, "unit": "", **keys}


def _toml(value):
    if isinstance(value, dict):
        pairs = (f"{key} = {_toml(one)}" for key, one in value.items() if one is not None)
        return f"{{{', '.join(pairs)}}}"
    return f"[{', '.join(map(_toml, value))}]" if isinstance(value, list) else json.dumps(value)


def stand_file(folder, *sources):
    path = Path(folder, "stand.toml")
    path.write_text(f'interval = "0.2 s"\nsource = {_toml(list(sources))}\n')
    return path


def collector(folder, *sources):
    return Collector(load(stand_file(folder, *sources)))


def shown(readings):
    """Each channel's value, or else its problem."""
    assert all((one["value"] is None) != (one["problem"] is None) for one in readings)
    return {one["name"]: one["problem"] or one["value"] for one in readings}


def once(folder, *sources):
    return shown(collector(folder, *sources).once())
