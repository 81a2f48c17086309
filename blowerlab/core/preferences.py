"""The signed-in user's units and number format, active for a request as the time zone is."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from calculations.units import System

# A lone point between digits. A clause has two, as 7.3.1, or follows a word, as in "test (7.10)".
DECIMAL_POINT = re.compile(r"(?<![\d.])(?!(?<=[a-z] \()\d\.\d+\))(\d+)\.(\d+)(?!\.?\d)")


@dataclass(frozen=True)
class Preferences:
    units: System = "si"
    decimal_mark: str = "."


_active: ContextVar[Preferences] = ContextVar("preferences")


def current() -> Preferences:
    return _active.get(Preferences())


@contextmanager
def activated(preferences: Preferences) -> Iterator[None]:
    token = _active.set(preferences)
    try:
        yield
    finally:
        _active.reset(token)


def localized(text: str) -> str:
    """The text with its numbers in the user's decimal mark."""
    return DECIMAL_POINT.sub(r"\1,\2", text) if current().decimal_mark == "," else text
