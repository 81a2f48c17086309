"""`blowerlab restore`: fill an empty lab from a backup, on SQLite or PostgreSQL."""

import argparse
import sys
from pathlib import Path

from blowerlab.cli import CommandError, lab
from blowerlab.cli.embedded import sole_use_of_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, help="a file written by `blowerlab backup`")


def run(args: argparse.Namespace) -> int:
    if not args.archive.is_file():
        raise CommandError(f"there is no file {args.archive}.")
    lab.start_django()
    from blowerlab.operations.backup import restore
    from blowerlab.operations.backup.archive import BackupError

    try:
        with sole_use_of_folder(), lab.database_errors():
            summary = restore(args.archive)
    except (BackupError, OSError) as error:
        raise CommandError(str(error)) from error
    print(f"Restored {summary.rows} rows and {summary.files} files, as of {summary.created}.")
    for name in summary.missing_files:
        print(f"Already missing when the backup was made: {name}", file=sys.stderr)
    return 0
