"""A lab in processes of its own, driven through the `blowerlab` command as an operator would."""

import json
import os
import subprocess
import sys
import urllib.error
from pathlib import Path

from blowerlab.operations.processes import BLOWERLAB
from tests.services.processes import DIRECT, Service, free_port

ROOT = Path(__file__).resolve().parents[2]


def get(url):
    """Status and body of a signed-out request."""
    try:
        with DIRECT.open(url, timeout=30) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as response:
        with response:
            return response.status, response.read().decode()


class Lab:
    """A data folder and its settings: `Lab(folder, database_url=...)` sets BLOWERLAB_DATABASE_URL.

    With no settings it is the embedded kind, on SQLite.
    """

    def __init__(self, folder, command=BLOWERLAB, **settings):
        self.folder = Path(folder)
        self.command = list(command)
        foreign = ("BLOWERLAB_", "DJANGO_", "CELERY_", "AWS_")
        self.env = {
            **{name: value for name, value in os.environ.items() if not name.startswith(foreign)},
            **{f"BLOWERLAB_{name.upper()}": str(value) for name, value in settings.items()},
            "BLOWERLAB_DATA": str(folder),
            "no_proxy": "127.0.0.1",
            "AWS_EC2_METADATA_DISABLED": "true",
            "PYTHONUNBUFFERED": "1",
        }

    def run(self, *arguments, check=True, **options):
        """Run `blowerlab ARGUMENTS` to its end."""
        return self._run([*self.command, *map(str, arguments)], check, **options)

    def call(self, function, *arguments):
        """Call a module-level function inside this lab. Arguments and result travel as JSON."""
        code = (
            "import django, json, sys; django.setup();"
            f"from {function.__module__} import {function.__name__} as function;"
            "print(json.dumps(function(*json.loads(sys.argv[1])), default=str))"
        )
        env = {**self.env, "DJANGO_SETTINGS_MODULE": "blowerlab.settings"}
        done = self._run([sys.executable, "-c", code, json.dumps(arguments)], cwd=ROOT, env=env)
        return json.loads(done.stdout.splitlines()[-1])

    def _run(self, command, check=True, **options):
        options = {"env": self.env, "cwd": "/", "timeout": 600, **options}
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert not check or done.returncode == 0, done.stdout + done.stderr
        return done


class Worker(Service):
    """A Celery worker, by default with the scheduler."""

    def __init__(self, lab, scheduler=True):
        arguments = ["worker", "--scheduler"] if scheduler else ["worker"]
        super().__init__([*lab.command, *arguments], env=lab.env)


class Scheduler(Service):
    def __init__(self, lab):
        super().__init__([*lab.command, "scheduler"], env=lab.env)


class Web(Service):
    """gunicorn alone."""

    subcommand = "web"

    def __init__(self, lab, *arguments):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        command = [*lab.command, self.subcommand, "--port", self.port, *arguments]
        super().__init__(command, env=lab.env)

    def get(self, path):
        return get(self.url + path)

    def ready(self):
        try:
            return self.get("/health/live/")[0] == 200
        except OSError:
            return False


class Embedded(Web):
    """`blowerlab serve`: web server, worker and scheduler together."""

    subcommand = "serve"
