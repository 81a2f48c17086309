"""Times as a report prints them: on the lab's clock, with an offset if that clock changed."""

from collections.abc import Iterable
from datetime import datetime
from zoneinfo import ZoneInfo


def local_time(text: str | None, zone: ZoneInfo, *, offset: bool = False) -> datetime | None:
    """The lab's wall-clock time. A time without a zone is taken as that, and gets no offset."""
    if not text:
        return None
    time = datetime.fromisoformat(text.strip())
    if time.tzinfo is None:
        return time
    return time.astimezone(zone) if offset else time.astimezone(zone).replace(tzinfo=None)


def to_the_minute(time: datetime) -> str:
    """
    >>> to_the_minute(datetime.fromisoformat("2026-03-13T15:05:20-05:00"))
    '2026-03-13 15:05 UTC−05:00'
    """
    text = time.isoformat(" ", "minutes")
    clock, offset = text[:16], text[16:].replace("-", "−")
    return f"{clock} UTC{offset}" if offset else clock


def clock_changes(texts: Iterable[object], zone: ZoneInfo) -> bool:
    """Whether the times lie on both sides of a clock change, or one lies in a repeated hour."""
    offsets = set()
    for text in texts:
        try:
            time = local_time(str(text or ""), zone, offset=True)
        except (ValueError, OverflowError):  # a struck-out set need not be valid
            continue
        if time and time.tzinfo:
            offsets |= {time.replace(fold=fold).utcoffset() for fold in (0, 1)}
    return len(offsets) > 1
