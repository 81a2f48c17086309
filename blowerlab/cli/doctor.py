"""`blowerlab doctor`: is everything the lab depends on in order?"""

import argparse

from django.conf import settings

from blowerlab.cli import CommandError, lab


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("checks", nargs="*", metavar="CHECK", help="checks to run (default: all)")


def run(args: argparse.Namespace) -> int:
    lab.open_lab()
    from blowerlab.operations import health

    known = settings.DOCTOR_CHECKS
    if unknown := [name for name in args.checks if name not in known]:
        raise CommandError(f"there is no check named {unknown[0]}; use {', '.join(known)}.")
    findings = health.examine(args.checks or known)
    for name, (status, detail) in findings.items():
        print(f"{name:<12} {status:<8} {detail}")
    return 1 if health.overall(findings) == "failed" else 0
