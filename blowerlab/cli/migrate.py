"""`blowerlab migrate`: create the database tables, or bring them up to this version."""

import argparse

from django.core.management import call_command

from blowerlab.cli import lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Migrating has no options."""


def run(args: argparse.Namespace) -> int:
    migrate()
    print("The database is up to date.")
    return 0


def migrate() -> None:
    lab.start_django()
    with lab.database_errors():
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
