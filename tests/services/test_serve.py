"""`blowerlab serve`, as real processes."""

import os
import signal
import socket

import pytest

from tests.services.lab import Embedded, Lab
from tests.services.processes import descendants, is_alive, wait_until


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return Lab(tmp_path_factory.mktemp("serve") / "new" / "lab")


@pytest.fixture(scope="module")
def server(lab):
    with Embedded(lab) as embedded:
        yield embedded


def test_a_new_lab_starts_healthy_and_leads_to_set_up(server, lab):
    wait_until(lambda: "Ctrl+C" in server.log)
    assert f"Blowerlab is at {server.url}/" in server.log
    status, page = server.get("/")
    assert status == 200
    assert "administrator" in page.lower()
    assert server.get("/static/css/app.css")[0] == 200
    wait_until(lambda: lab.run("doctor", check=False).returncode == 0, what="a sound lab")
    assert "Traceback" not in server.log
    assert (lab.folder / "lab.sqlite3").stat().st_mode & 0o077 == 0


def test_it_listens_on_loopback_only(server):
    # A second loopback address is free only if the server did not take every address.
    with socket.socket() as other:
        other.bind(("127.0.0.2", server.port))
        assert other.getsockname() == ("127.0.0.2", server.port)


def test_a_folder_in_use_is_refused(server, lab):
    done = lab.run("serve", "--port", 0, check=False)
    assert done.returncode == 1
    assert f"is in use by process {server.child.process.pid}" in done.stderr


def test_a_busy_port_is_refused(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = Lab(tmp_path).run("serve", "--port", port, check=False)
    assert done.returncode == 1
    assert f"port {port} of 127.0.0.1: address already in use. Choose another" in done.stderr


def test_a_worker_that_dies_is_replaced(server):
    def workers():
        children = descendants(server.child.process.pid)
        return [pid for pid, command in children.items() if "worker --scheduler" in command]

    before = wait_until(workers)
    os.kill(before[0], signal.SIGKILL)
    assert wait_until(lambda: workers() and not set(workers()) & set(before), what="a new worker")


@pytest.mark.parametrize(("how", "status"), [(signal.SIGKILL, -9), (signal.SIGINT, 0)])
def test_nothing_outlives_it_and_it_starts_again(server, how, status):
    process = server.child.process
    children = descendants(process.pid)
    assert len(children) >= 3
    process.send_signal(how)
    assert process.wait(60) == status
    wait_until(lambda: not any(map(is_alive, children)), what="its children to end")
    server.restart()
    assert server.get("/health/live/")[0] == 200
