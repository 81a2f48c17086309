"""`blowerlab worker`: a Celery worker."""

import argparse
import warnings

from celery.exceptions import SecurityWarning

from blowerlab.cli import lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--processes", type=lab.count, default=1, help="reports to render at once (default: 1)"
    )
    parser.add_argument("--scheduler", action="store_true", help="run the scheduler as well")


def run(args: argparse.Namespace) -> int:
    lab.open_lab()
    from blowerlab.celery import app

    # Celery warns root of pickled messages, which this application does not accept.
    warnings.simplefilter("ignore", SecurityWarning)
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    if args.scheduler:
        options.append("--beat")
    return app.start(["--quiet", "worker", f"--concurrency={args.processes}", *options]) or 0
