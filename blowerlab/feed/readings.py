"""Turning what a device gave into a value, or into a gap with its cause."""

import math
import uuid
from datetime import UTC, datetime

import numpy as np

from blowerlab.feed import wire
from blowerlab.feed.schema import ABSURD, Channel
from blowerlab.feed.wire import Reading, Sample


def gap(name: str, unit: str, cause: str) -> Reading:
    cause = "".join(letter if letter.isprintable() else " " for letter in cause)
    if len(cause) > wire.MAX_PROBLEM:
        cause = cause[: wire.MAX_PROBLEM - 1] + "…"
    return Reading(name=name, unit=unit, value=None, problem=cause)


def missing(channel: Channel, cause: str) -> Reading:
    return gap(channel.name, channel.unit, cause)


def measured(channel: Channel, raw: float) -> Reading:
    """The value in the channel's unit, if it is one that the channel can have."""
    if not math.isfinite(raw):
        return missing(channel, f"The device gave {'NaN' if math.isnan(raw) else 'infinity'}.")
    value = scaled(channel, raw)
    if channel.min <= value <= channel.max:
        return Reading(name=channel.name, unit=channel.unit, value=value, problem=None)
    if abs(value) > ABSURD:
        return missing(channel, f"{value:.6g} is absurd.")
    bound = f"below min, {channel.min:g}" if value < channel.min else f"above max, {channel.max:g}"
    return missing(channel, f"{value:.6g} is {bound}.")


def scaled(channel: Channel, raw: float) -> float:
    """Twelve digits drop the noise of the arithmetic: 217 × 0.1 is 21.7."""
    return float(f"{raw * channel.scale + channel.offset:.12g}")


def single_precision(value: float) -> float:
    """A 32-bit float with only its own digits.

    >>> single_precision(60.119998931884766)
    60.12
    """
    return float(str(np.float32(value)))


def sample(at: float, interval: float, channels: list[Reading]) -> Sample:
    return Sample(id=str(uuid.uuid4()), at=stamp(at), interval=interval, channels=channels)


def stamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="milliseconds")


def in_words(error: BaseException) -> str:
    """A library's exception as part of a sentence."""
    text = str(error) or type(error).__name__
    if isinstance(error, OSError) and error.strerror:
        # pyserial wraps the cause in the port's name, twice.
        inner = error.strerror.partition(f"[Errno {error.errno}] ")[2].partition(": ")[0]
        text = inner or error.strerror
    return text.rstrip(".")
