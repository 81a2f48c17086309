"""`blowerlab scheduler`: Celery beat, which has the workers look for due jobs."""

import argparse

from blowerlab.cli import lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The scheduler has no options."""


def run(args: argparse.Namespace) -> int:
    lab.open_lab()
    from blowerlab.celery import app

    return app.start(["--quiet", "beat"]) or 0
