"""Child processes that cannot outlive their parent."""

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, TypedDict, Unpack

# -P keeps a folder named `reports` in the working directory from shadowing the package.
BLOWERLAB = (sys.executable, "-P", "-m", "blowerlab")


class ChildOptions(TypedDict, total=False):
    """As `subprocess.Popen` takes them."""

    cwd: str | Path
    env: Mapping[str, str]
    stdout: int | IO[bytes]
    stderr: int | IO[bytes]
    pass_fds: Sequence[int]


class Child:
    """A command in a process group of its own, with a guard that ends the group if we die.

    The guard reads a pipe that only this process holds open. The kernel closes the pipe however
    we end, `kill -9` included, and the guard then kills its whole group.
    """

    def __init__(self, command: Sequence[str], **options: Unpack[ChildOptions]) -> None:
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", "read _; kill -s KILL 0"], stdin=subprocess.PIPE, process_group=0
        )
        self.process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, process_group=self._guard.pid, **options
        )

    @property
    def running(self) -> bool:
        return self.process.poll() is None

    def stop(self, grace: float = 10, how: signal.Signals = signal.SIGTERM) -> None:
        """Ask the command to finish, and kill whatever is left after `grace` seconds."""
        self.process.send_signal(how)
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(grace)
        self.kill()

    def kill(self) -> None:
        """Kill the command and all its children at once."""
        if self._guard.returncode is None:  # until it is reaped, the group's id is still ours
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()
        self.process.wait()
