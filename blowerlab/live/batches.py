"""The body of a request that posts samples."""

from datetime import UTC, datetime
from typing import Annotated, Self
from uuid import UUID

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from blowerlab.feed import wire
from calculations.testfile.fields import Moment, refuse, unprintable

LARGEST = 1e300  # a minute's sum of such values is still finite


def _in_utc(moment: datetime) -> datetime:
    if moment.tzinfo is None:
        raise ValueError("Give the time with its offset, as in 2026-03-13T10:00:00+01:00.")
    return moment.astimezone(UTC)


def _one_line(text: str) -> str:
    """A device's own words may hold anything, and the sample's other channels are still good."""
    return "".join(" " if unprintable(one) or one in "\t\r\n" else one for one in text)


Instant = Annotated[Moment, AfterValidator(_in_utc)]
Text = Annotated[str, AfterValidator(lambda text: text if text.isprintable() else _one_line(text))]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class ChannelReading(_Part):
    """One channel at one moment: a value, or else the cause of the gap."""

    name: Text = Field(min_length=1, max_length=wire.MAX_NAME)
    unit: Text = Field("", max_length=wire.MAX_NAME)
    value: float | None = Field(None, strict=True)
    problem: Text | None = Field(None, min_length=1, max_length=wire.MAX_PROBLEM)

    @model_validator(mode="after")
    def _one_of_both(self) -> Self:
        if (self.value is None) == (self.problem is None):
            refuse({"value": "Give either a value, or the problem that there is none."})
        return self

    @property
    def outcome(self) -> float | str:
        if self.value is None:
            return self.problem or ""
        return self.value if abs(self.value) < LARGEST else "The value is absurdly large."


class PostedSample(_Part):
    """What one source gave at one moment."""

    id: UUID = Field(description="Made once for the sample, and kept on each retry.")
    at: Instant = Field(description="When it was read, on the sender's clock.")
    interval: float = Field(
        strict=True,
        ge=wire.MIN_INTERVAL,
        le=wire.MAX_INTERVAL,
        description="Seconds until the next sample of these channels is due.",
    )
    channels: list[ChannelReading] = Field(min_length=1, max_length=wire.MAX_CHANNELS)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        if len({channel.name for channel in self.channels}) < len(self.channels):
            refuse({"channels": "Two channels have the same name."})
        return self


class SampleBatch(_Part):
    """Samples of one stand, oldest first."""

    sent_at: Instant = Field(description="The sender's clock now, set anew on each retry.")
    samples: list[PostedSample] = Field(max_length=wire.MAX_SAMPLES)


class SampleReceipt(BaseModel):
    """The whole batch is committed."""

    stand: str
    stand_id: UUID
    stored: int
    repeated: int = Field(description="Samples that the stand already had.")
    now: datetime = Field(description="The lab's clock.")
