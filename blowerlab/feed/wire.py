"""What the collector posts to the lab, and the limits that both sides keep."""

from typing import TypedDict

ROUTE = "/api/v1/samples/"
MAX_SAMPLES = 200  # in one request
MAX_BYTES = 1_000_000
REQUESTS_PER_MINUTE = 600
SAMPLES_PER_MINUTE = 1800  # of one stand, by the time at which they were read
MAX_CHANNELS = 100
MAX_NAME = 100  # characters of a channel's name, and of its unit
MAX_PROBLEM = 200
MIN_INTERVAL = 0.2  # seconds, as are the next two
MAX_INTERVAL = 3600
CLOCK_TOLERANCE = 5


class Reading(TypedDict):
    """One channel at one moment: a value, or else the cause of the gap."""

    name: str
    unit: str
    value: float | None
    problem: str | None


class Sample(TypedDict):
    """What one source gave at one moment."""

    id: str
    at: str
    interval: float
    channels: list[Reading]
