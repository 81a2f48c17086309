"""Real servers for tests and benchmarks, on free loopback ports, to start, kill and restart."""

import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from pathlib import Path

import psycopg
import redis

from blowerlab.operations.processes import Child

DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, timeout=60, what="the condition", interval=0.05):
    """Poll until `condition()` is true, and return its value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {timeout} s for {what}.")
        time.sleep(interval)
    return value


def program(name, *folders):
    path = shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, folders)))
    if not path:
        raise RuntimeError(f"{name} is not installed; `make test` installs it.")
    return path


def _process_table():
    """(id, parent's id, command) of each living process."""
    columns = ["-o", "pid=", "-o", "ppid=", "-o", "stat=", "-o", "args="]
    lines = subprocess.check_output(["ps", "-Aww", *columns], text=True, errors="replace")
    rows = (line.split(None, 3) for line in lines.splitlines())
    return [(int(pid), int(parent), args) for pid, parent, state, args in rows if state[0] != "Z"]


def descendants(ancestor, table=None):
    """The command of each process below one, by its id; parents come before their children."""
    table = table or _process_table()
    found = {}
    for pid, parent, command in table:
        if parent == ancestor:
            found |= {pid: command, **descendants(pid, table)}
    return found


def is_alive(pid):
    return any(row[0] == pid for row in _process_table())


class Service:
    """A process with a scratch folder and a log. As a context manager it starts and cleans up."""

    stop_signal = signal.SIGTERM

    def __init__(self, command=(), **options):
        self.command = list(map(str, command))
        self.options = options
        self.folder = Path(tempfile.mkdtemp(prefix="blowerlab-service-"))
        self.child = None

    def ready(self):
        return True

    def start(self):
        with (self.folder / "log").open("ab") as log:
            options = {"cwd": self.folder, **self.options}
            self.child = Child(self.command, stdout=log, stderr=log, **options)
        try:
            wait_until(lambda: not self.child.running or self.ready(), 180, self.command)
        except TimeoutError:
            self.kill()
        if not self.child.running:
            raise RuntimeError(f"{self.command} did not start:\n{self.log}")
        return self

    def stop(self):
        self.child.stop(how=self.stop_signal)

    def kill(self):
        """`kill -9` the process and its children."""
        self.child.kill()

    def restart(self):
        self.stop()
        self.start()

    def close(self):
        if self.child:
            self.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def log(self):
        return (self.folder / "log").read_text(errors="replace")

    def __enter__(self):
        return self.start()

    def __exit__(self, kind, error, traceback):
        if error:
            print(f"--- {self.command}\n{self.log[-4000:]}")
        self.close()


class PostgreSQL(Service):
    stop_signal = signal.SIGINT  # "fast" shutdown, which does not wait for clients

    def __init__(self, durable=False):
        super().__init__()
        self.port = free_port()
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            self.options = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        versions = Path("/usr/lib/postgresql").glob("*/bin")
        newest_first = sorted(versions, key=lambda path: -float(path.parent.name))
        initdb = Path(program("initdb", *newest_first)).resolve()
        data = str(self.folder / "data")
        subprocess.run(
            [initdb, data, "-U", "blowerlab", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"],
            check=True,
            stdout=subprocess.DEVNULL,
            cwd=self.folder,
            **self.options,
        )
        self.command = [str(initdb.with_name("postgres")), "-D", data, "-p", str(self.port)]
        self.command += ["-h", "127.0.0.1", "-k", "", "--dynamic_shared_memory_type=mmap"]
        if not durable:
            self.command += ["--fsync=off", "--full_page_writes=off"]

    def url(self, database="postgres"):
        return f"postgresql://blowerlab@127.0.0.1:{self.port}/{database}"

    def ready(self):
        try:
            psycopg.connect(self.url(), connect_timeout=2).close()
        except psycopg.OperationalError:
            return False
        return True

    def create_database(self, name=None):
        """The URL of a new, empty database."""
        name = name or f"lab_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def close(self):
        if self.child:
            self.child.stop(how=signal.SIGQUIT)  # at once, but it frees its shared memory
        super().close()


class Redis(Service):
    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)
        super().__init__(
            [program("redis-server"), "--bind", "127.0.0.1", "--port", self.port, "--save", ""]
        )

    def ready(self):
        return re.search(rf"^{self.child.process.pid}:.*Ready to accept", self.log, re.MULTILINE)

    def empty(self):
        self.client.flushall()


class S3(Service):
    """A local mock of S3 with one empty bucket. `settings` points a `Lab` at it."""

    def __init__(self):
        port = free_port()
        self.settings = {
            "s3_bucket": "lab",
            "s3_endpoint_url": f"http://127.0.0.1:{port}",
            "s3_region": "us-east-1",
            "s3_access_key": "made-up",
            "s3_secret_key": "made-up",
        }
        super().__init__(
            [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port],
            env={**os.environ, "AWS_EC2_METADATA_DISABLED": "true"},
        )

    def ready(self):
        return "Running on http" in self.log

    def start(self):
        super().start()
        request = urllib.request.Request(f"{self.settings['s3_endpoint_url']}/lab", method="PUT")
        DIRECT.open(request, timeout=60).close()
        return self
