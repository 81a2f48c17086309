"""What anyone may learn of a report, from its code or from a copy of it."""

import hashlib
import re
from dataclasses import dataclass

from django.core.files import File
from django.db.models import F

from blowerlab.core.uploads import sha256_of
from calculations.editions import edition_of
from reports import keyring
from reports.models import CODE_LENGTH, ISSUED, Report, ReportContent

NOT_ISSUED = "The lab's key signed this file, but it is not a report that the lab has issued."


@dataclass(frozen=True)
class Finding:
    """`report` is set if, and only if, the file is untouched, later long-term data aside."""

    report: Report | None
    fault: str = ""
    added: tuple[str, ...] = ()  # since the lab issued it


def report_with_code(typed: str) -> Report | None:
    """Takes the code in any case, with spaces or dashes, or the whole link."""
    code = re.sub(r"[^A-Z0-9]", "", typed.upper())[-CODE_LENGTH:]
    return Report.objects.filter(code=code, state__in=ISSUED).first()


def edition_of_report(report: Report) -> int:
    """The database picks the one value out, as a snapshot can be large and anyone may ask."""
    content = ReportContent.objects.filter(report=report)
    return edition_of(content.values(rules=F("snapshot__calculation__test_file__rules")).get())


def examine_copy(file: File) -> Finding:
    """The hash settles it. The signature is read only to say how any other file differs."""
    from reports.signing.verify import verify_pdf  # pyHanko is slow to import

    if report := Report.objects.filter(sha256=sha256_of(file), state__in=ISSUED).first():
        return Finding(report)
    pdf = file.read()
    verification = verify_pdf(pdf, keyring.certificates())
    for index, addition in enumerate(verification.additions):
        digest = hashlib.sha256(pdf[: addition.start]).hexdigest()
        if report := Report.objects.filter(sha256=digest, state__in=ISSUED).first():
            later = verification.additions[index:]
            return Finding(report, added=tuple(line for each in later for line in each.lines()))
    return Finding(None, NOT_ISSUED if verification.valid else verification.message)
