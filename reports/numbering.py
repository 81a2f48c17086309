"""Report numbers: the next one, and moving the count on past those that a restore has lost."""

from datetime import datetime

from django.db import transaction
from django.db.models import Max

from blowerlab.accounts.models import Lab, User
from blowerlab.bench.models import Test
from blowerlab.core import history
from calculations.errors import reject
from reports.locks import lock_lab
from reports.models import Numbering, Report
from reports.review import require_reviewer

HIGHEST = 99_999_999


def number_for(test: Test) -> tuple[int, str]:
    """The sequence and the report number. A test keeps its first, so the series has no gap."""
    if earlier := test.reports.first():
        return earlier.sequence, earlier.number
    lab = lock_lab()
    sequence = next_sequence()
    return sequence, spelled(lab, sequence)


def spelled(lab: Lab, sequence: int) -> str:
    return f"{lab.report_prefix}-{sequence:05}"


def next_sequence() -> int:
    return max(_last_taken() + 1, _stored().lowest_next)


def unconfirmed_restore() -> datetime | None:
    """The time of the backup that the lab was restored from, until its count is confirmed."""
    return _stored().restored_as_of


@transaction.atomic
def note_restore(as_of: datetime) -> str | None:
    """Have reviewers warned until one confirms the count. Returns the next number.

    `blowerlab restore` calls this by name. The backup of a lab that was never set up has none.
    """
    if not Lab.objects.exists():
        return None
    lab, numbering = lock_lab(), _stored()
    numbering.restored_as_of = as_of
    numbering.save()
    return spelled(lab, next_sequence())


@transaction.atomic
def continue_from(user: User, sequence: int) -> None:
    """Set the next report's sequence. A slip can be taken back until a report has used it."""
    require_reviewer(user)
    lab, before = lock_lab(), next_sequence()
    if not 1 <= sequence <= HIGHEST:
        reject("sequence", f"Give a number from 1 to {HIGHEST:,}.")
    if sequence <= (last := _last_taken()):
        reject("sequence", f"{spelled(lab, last)} is taken. Give {last + 1} or more.")
    numbering = _stored()
    numbering.lowest_next, numbering.restored_as_of = sequence, None
    numbering.save()
    changes = history.differences(
        {"next report": spelled(lab, before)}, {"next report": spelled(lab, sequence)}
    )
    action = "Changed the count of reports" if changes else "Confirmed the count of reports"
    history.record(user, lab, action, changes)


def _last_taken() -> int:
    """Cancelled reports count: their numbers wait for their tests."""
    return Report.objects.aggregate(last=Max("sequence"))["last"] or 0


def _stored() -> Numbering:
    return Numbering.objects.first() or Numbering()
