"""Check a report's signature offline, and recompute its result."""

import argparse
import sys
from pathlib import Path

from reports.signing.certificates import SigningError, load_certificates

VERIFIED, NOT_VERIFIED, BAD_INPUT = 0, 1, 2
MOST_DIFFERENCES_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("report", type=Path, metavar="REPORT.pdf", help="an issued report")
    parser.add_argument(
        "--certificate",
        type=Path,
        action="append",
        required=True,
        metavar="LAB.pem",
        help="the lab's certificate, PEM or DER; repeat it for a lab that has had several keys",
    )


def run(args: argparse.Namespace) -> int:
    path: Path = args.report
    certificates = []
    try:
        pdf = path.read_bytes()
        for path in args.certificate:
            certificates += load_certificates(path.read_bytes())
    except (OSError, SigningError) as error:
        print(f"{path}: {getattr(error, 'strerror', error)}", file=sys.stderr)
        return BAD_INPUT

    from reports.signing.verify import verify_pdf  # pyHanko is slow to import

    verification = verify_pdf(pdf, certificates)
    _say("Signature", verification.message)
    if signer := verification.signer:
        _say("Signer", signer.subject)
        _say("SHA-256", signer.fingerprint)
    if stamp := verification.timestamp:
        _say("Timestamp", str(stamp))
    for addition in verification.additions:
        for line in addition.lines():
            _say("Added", line)
    verified = verification.valid and _result_agrees(pdf)
    print("\nVERIFIED" if verified else "\nNOT VERIFIED")
    return VERIFIED if verified else NOT_VERIFIED


def _result_agrees(pdf: bytes) -> bool:
    from reports.signing.recompute import recompute

    try:
        recomputation = recompute(pdf)
    except ValueError as error:
        _say("Result", f"It cannot be recomputed. {error}")
        return False
    _say("Rules", f"Edition {recomputation.edition}")
    if differences := recomputation.differences:
        _say("Result", f"Recomputed from the attached test file; {len(differences)} differ:")
        for difference in differences[:MOST_DIFFERENCES_SHOWN]:
            _say("", difference)
        return False
    _say("Result", "Recomputed from the attached test file; every value agrees.")
    if verdict := recomputation.result.get("verdict"):
        _say("Verdict", str(verdict))
    if recomputation.note:
        _say("Note", recomputation.note)
    return True


def _say(label: str, text: str) -> None:
    # A stranger's certificate may hold terminal control codes.
    print(f"{label:<11}" + "".join(each if each.isprintable() else " " for each in text))
