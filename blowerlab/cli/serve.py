"""`blowerlab serve`: a real lab on one machine, with everything in its data folder."""

import argparse
from urllib.parse import urlsplit

from django.conf import settings

from blowerlab.cli import lab
from blowerlab.cli.embedded import Supervisor, publish_address, sole_use_of_folder
from blowerlab.cli.migrate import migrate
from blowerlab.cli.web import listen


def add_arguments(parser: argparse.ArgumentParser) -> None:
    lab.add_address_arguments(parser)


def run(args: argparse.Namespace) -> int:
    listener = listen(args.host, args.port)
    publish_address(args.host, listener.getsockname()[1])
    lab.start_django()
    with listener, sole_use_of_folder(), Supervisor() as supervisor:
        migrate()
        supervisor.start_worker()
        supervisor.start_web(listener)
        print(f"Blowerlab is at {settings.SITE_URL}/")
        print(f"Its data is in {settings.DATA_DIR}")
        if urlsplit(settings.SITE_URL).hostname in ("127.0.0.1", "::1", "localhost"):
            print("Links in emails and reports work only here until BLOWERLAB_SITE_URL is set.")
        print("Press Ctrl+C to stop.", flush=True)
        supervisor.wait()
    return 0
