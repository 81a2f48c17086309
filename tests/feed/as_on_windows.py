"""A `sitecustomize` that takes away Django, and what Python on Windows does not have.

The standard library and pyserial choose their own parts by platform, so they keep theirs.
"""

import builtins
import os
import signal
import sys

ABSENT = {"django", "celery", "fcntl", "grp", "posix", "pty", "pwd", "readline", "resource"}
ABSENT |= {"syslog", "termios", "tty"}
EXEMPT = {*sys.stdlib_module_names, "serial"}
real_import = builtins.__import__


def guarded_import(name, globals=None, locals=None, fromlist=(), level=0):
    importer = (globals or {}).get("__name__", "").partition(".")[0]
    if not level and name.partition(".")[0] in ABSENT and globals and importer not in EXEMPT:
        raise ModuleNotFoundError(f"No module named {name!r}", name=name)
    return real_import(name, globals, locals, fromlist, level)


if __name__ == "sitecustomize":  # pytest imports this file too, for doctests
    import asyncio  # noqa: F401  (its POSIX half has to load before the names go)

    builtins.__import__ = guarded_import
    for name in (
        "SIGKILL",
        "SIGHUP",
        "SIGALRM",
        "SIGQUIT",
        "SIGUSR1",
        "SIGPIPE",
        "alarm",
        "setitimer",
    ):
        delattr(signal, name)
    for name in ("fork", "killpg", "setsid", "geteuid", "getpgid", "chown", "mkfifo"):
        delattr(os, name)
