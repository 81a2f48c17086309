"""Putting a logger's rows on this computer's clock."""

import logging
import time

from blowerlab.feed import wire

logger = logging.getLogger(__name__)


class LoggerClock:
    """How far a logger's stamps are behind, judged by when its rows are written.

    A wrong clock is behind by the same amount each time. An old log that is copied in, or a
    backlog that is being fetched, is not, and so its rows never pass for present values.
    """

    def __init__(self, label: str) -> None:
        self._label = label
        self._behind = 0.0
        self._last: tuple[float, float] | None = None  # a row's stamp, and how far behind it was

    def shift(self, stamp: float, written: float, zoned: bool, slack: float) -> float | None:
        """Seconds to add to the stamps, or None until a later row has shown it.

        `stamp` is the newest row's, `written` when it came, and `slack` how late a row may come.
        """
        zone = 0 if zoned else time.localtime(written).tm_gmtoff
        behind, tolerance = written - (stamp - zone), wire.CLOCK_TOLERANCE + slack
        last, self._last = self._last, (stamp, behind)
        if abs(behind - self._behind) > tolerance:
            if abs(behind) <= tolerance:
                self._behind = 0
            elif last and last[0] < stamp and abs(behind - last[1]) <= tolerance:
                self._behind = behind
                logger.warning(
                    "%s: the logger's clock is %.0f s %s this computer's. Its rows are shifted.",
                    self._label,
                    abs(behind),
                    "behind" if behind > 0 else "ahead of",
                )
            else:
                return None
        return self._behind - zone
