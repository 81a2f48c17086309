"""`blowerlab evaluate`: the result of a test file or an issued report, with no lab behind it."""

import argparse
import io
import json
import logging
import sys
from pathlib import Path

from calculations.errors import InputError, Problem

ATTACHMENT = "test-file.json"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a test file, an issued PDF report, or - for standard input")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")
    parser.add_argument("--units", choices=("si", "us"), default="si", help="default: si")


def run(args: argparse.Namespace) -> int:
    # Slow to import, and not needed for --help.
    from blowerlab.cli.result_table import result_table
    from calculations.testfile import evaluate, load

    try:
        result = evaluate(load(_test_file(args.file))).result(args.units)
    except InputError as error:
        for problem in error.problems:
            print(f"{args.file}: {problem}", file=sys.stderr)
        return 2
    if args.json:
        print(json.dumps(result, indent=2, allow_nan=False))
    else:
        encoding = sys.stdout.encoding or "utf-8"
        print(result_table(result).encode(encoding, "replace").decode(encoding))
    return 0


def _test_file(name: str) -> bytes:
    from calculations.testfile.loading import MAX_BYTES

    try:
        with sys.stdin.buffer if name == "-" else Path(name).open("rb") as file:
            start = file.read(MAX_BYTES + 1)
            return _attachment(start + file.read()) if start.startswith(b"%PDF-") else start
    except OSError as error:
        raise InputError([Problem((), f"The file cannot be read: {error.strerror}.")]) from None


def _attachment(pdf: bytes) -> bytes:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        found = PdfReader(io.BytesIO(pdf)).attachments.get(ATTACHMENT, [])
    except Exception:  # a damaged PDF can fail in pypdf in almost any way
        raise InputError([Problem((), "This PDF is damaged or encrypted.")]) from None
    if len(set(found)) != 1:
        cause = "several different attachments" if found else "no attachment"
        message = f"This PDF has {cause} named {ATTACHMENT}. An issued report has one."
        raise InputError([Problem((), message)])
    return found[0]
