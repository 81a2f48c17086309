"""The commands that run away from the lab need no Django, and nothing that Windows lacks."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from blowerlab.operations.processes import BLOWERLAB
from tests.feed.rig import channel, stand_file
from tests.services.processes import Service, free_port, wait_until

TESTS = Path(__file__).parents[1]
RELEASED = TESTS / "reports" / "released" / "1.0.0"


@pytest.fixture
def env(tmp_path):
    """Child processes, such as the one that unpacks a workbook, inherit it."""
    shutil.copy(Path(__file__).with_name("as_on_windows.py"), tmp_path / "sitecustomize.py")
    path = os.pathsep.join([str(tmp_path), str(TESTS.parent)])
    return {**os.environ, "PYTHONPATH": path}


def run(command, env):
    return subprocess.run(command, env=env, capture_output=True, text=True)


@pytest.mark.parametrize("code", ["import resource", "import django", "signal.SIGKILL"])
def test_the_stand_in_for_windows_lacks_them(env, code):
    assert "Error" in run([sys.executable, "-c", f"import signal; {code}"], env).stderr


@pytest.mark.parametrize(
    ("arguments", "shown"),
    [
        (["evaluate", TESTS / "cases" / "bl300-example-1-dynamic.json"], "Specific"),
        (["verify", RELEASED / "orifice.pdf", "--certificate", RELEASED / "lab.pem"], "ignature"),
        (["read-log", TESTS / "logs" / "files" / "plain.csv"], "Barometer"),
        (["read-log", TESTS / "logs" / "files" / "workbook.xlsx"], "Barometer"),
    ],
    ids=["evaluate", "verify", "read-log", "workbook"],
)
def test_command(env, arguments, shown):
    done = run([*BLOWERLAB, *arguments], env)
    assert (done.returncode, done.stderr) == (0, "")
    assert shown in done.stdout


def test_feed_tries_each_kind_of_source_spools_and_stops(env, tmp_path):
    port = free_port()  # at which nothing listens
    register = {"address": 0, "type": "int16"}
    stand = stand_file(
        tmp_path,
        {
            "kind": "modbus",
            "host": "127.0.0.1",
            "port": port,
            "channel": [channel("A", **register)],
        },
        {"kind": "modbus", "serial": str(tmp_path / "tty"), "channel": [channel("B", **register)]},
        {
            "kind": "scpi",
            "resource": f"TCPIP::127.0.0.1::{port}::SOCKET",
            "query": "VAL?",
            "channel": [channel("C")],
        },
        {
            "kind": "opcua",
            "endpoint": f"opc.tcp://127.0.0.1:{port}",
            "security": "Basic256Sha256",
            "channel": [channel("D", node="i=1")],
        },
        {"kind": "file", "path": str(TESTS / "logs" / "files" / "plain.csv"), "columns": ["RH"]},
    )
    env |= {"BLOWERLAB_URL": f"http://127.0.0.1:{port}", "BLOWERLAB_TOKEN": "made-up"}
    with Service([*BLOWERLAB, "feed", stand], env=env) as feed:
        wait_until(lambda: feed.log.count("No value for") == 5 or not feed.child.running)
        feed.stop()
        assert feed.child.process.returncode == 0
        assert "Traceback" not in feed.log
        assert "No module" not in feed.log
        assert "Stopped, with" in feed.log
