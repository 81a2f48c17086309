"""What the commands that work on a lab have in common."""

import argparse
import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError

from blowerlab.cli import CommandError
from blowerlab.operations import folder


def start_django() -> None:
    """Load the settings and applications, creating the data folder if need be."""
    os.umask(0o077)  # the database and the mail are private, even in a folder that is not
    try:
        folder.prepare()
    except OSError as error:
        raise CommandError(
            f"cannot write to the data folder {folder.data_dir()} ({error.strerror}). "
            "Set BLOWERLAB_DATA to a folder of your own."
        ) from error
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blowerlab.settings")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise CommandError(str(error)) from error


def open_lab() -> None:
    """Like `start_django`, but a mistyped folder is an error rather than a new, empty lab."""
    if not os.environ.get("BLOWERLAB_DATABASE_URL") and not folder.sqlite_file().is_file():
        raise CommandError(
            f"there is no lab in {folder.data_dir()}. Set BLOWERLAB_DATA to the lab's folder, "
            "or start a new lab with `blowerlab serve`."
        )
    start_django()


@contextmanager
def database_errors() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        raise CommandError(f"the database failed: {error}") from error


def add_address_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", help="address to listen on (default: this machine only)"
    )
    parser.add_argument("--port", type=port, default=8000, help="port to listen on (default: 8000)")


def port(text: str) -> int:
    if not 0 <= int(text) <= 65535:
        raise argparse.ArgumentTypeError("a port is a number up to 65535")
    return int(text)


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)
