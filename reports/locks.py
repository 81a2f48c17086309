"""Row locks, always taken in this order: the test, its report, the lab."""

from blowerlab.accounts.models import Lab
from reports.models import Report


def lock_lab() -> Lab:
    """Wait for every other transaction that takes a number, adds to the feed or changes the key.

    SQLite has no row locks, and needs none: its transactions take turns from their start.
    """
    return Lab.objects.select_for_update(no_key=True).get()


def lock_report(report: Report) -> None:
    """Reload the report under its lock."""
    report.refresh_from_db(from_queryset=Report.objects.select_for_update(no_key=True))
