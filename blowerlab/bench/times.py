"""Times as a technician types and reads them, in the lab's zone."""

import re
from datetime import UTC, date, datetime, timedelta, tzinfo

from django.utils import timezone

from calculations.errors import reject

TYPED = re.compile(
    r"(?:(\d{4}-\d\d-\d\d)[ T])?(\d\d?):(\d\d(?::\d\d)?) ?([+-]\d\d:\d\d)?", re.ASCII
)
OVER_MIDNIGHT = timedelta(hours=4)  # the longest gap between two sets that is taken to span it


def in_zone(time: datetime, zone: tzinfo) -> datetime:
    """The time in UTC. One without a zone is taken as the lab's, unless that is ambiguous."""
    if time.tzinfo is None:
        time = time.replace(tzinfo=zone)
        if _is_ambiguous(time):
            reject(
                "time",
                f"The clocks changed around {time:%Y-%m-%d %H:%M}. "
                f"Add the offset from UTC, as in {time.isoformat(' ')}.",
            )
    return time.astimezone(UTC)


def parse_time(text: str, day: date, previous: datetime | None = None) -> datetime:
    """Read `14:05`, `14:05:30` or `2026-03-13 14:05`.

    Without a date, the time is on `day`, unless midnight has passed since the `previous` set.
    """
    message = "Write the time as 14:05, 14:05:30 or 2026-03-13 14:05, with hours up to 23."
    if not (parts := TYPED.fullmatch(text.strip())):
        reject("time", message)
    typed_day, hour, rest, offset = parts.groups()
    try:
        time = datetime.fromisoformat(f"{typed_day or day}T{hour:0>2}:{rest}{offset or ''}")
    except ValueError:
        reject("time", message)
    if not 1970 <= time.year < 2200:
        reject("time", f"{time.year} is no year of a test.")
    if previous and not typed_day:
        next_day = time + timedelta(days=1)
        gap = next_day.replace(tzinfo=None) - timezone.make_naive(previous)
        time = next_day if timedelta() <= gap <= OVER_MIDNIGHT else time
    return in_zone(time, timezone.get_current_timezone())


def format_time(time: datetime, day: date | None = None) -> str:
    """What `parse_time` reads back, with the date only if it is not `day`."""
    local = timezone.localtime(time).replace(microsecond=0)
    if _is_ambiguous(local):
        return local.isoformat(" ")
    return f"{local:%H:%M:%S}" if local.date() == day else f"{local:%Y-%m-%d %H:%M:%S}"


def _is_ambiguous(time: datetime) -> bool:
    return time.replace(fold=0).utcoffset() != time.replace(fold=1).utcoffset()
