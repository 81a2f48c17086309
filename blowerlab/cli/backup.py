"""`blowerlab backup`: the whole lab in one archive."""

import argparse
import sys
from pathlib import Path

from blowerlab.cli import CommandError, lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, help="the file to create, such as lab-backup.zip")


def run(args: argparse.Namespace) -> int:
    lab.open_lab()
    from blowerlab.operations.backup import back_up
    from blowerlab.operations.backup.archive import BackupError

    try:
        with lab.database_errors():
            summary = back_up(args.archive)
    except BackupError as error:
        raise CommandError(str(error)) from error
    except OSError as error:
        raise CommandError(f"{args.archive} was not written: {error}") from error
    print(f"Wrote {summary.rows} rows and {summary.files} files to {args.archive}.")
    print("It holds the lab's private signing key: keep it as safe as the lab itself.")
    for name in summary.missing_files:
        print(f"Missing from the storage, and so from the backup: {name}", file=sys.stderr)
    return 1 if summary.missing_files else 0
