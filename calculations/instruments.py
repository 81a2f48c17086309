"""An instrument's accuracy, range and calibration history."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date


@dataclass(frozen=True, slots=True)
class Calibration:
    calibrated_on: date
    due_on: date
    found_within_class: bool | None


@dataclass(frozen=True, slots=True)
class Channel:
    """How an instrument measures one quantity."""

    fixed_error: float  # in the quantity's SI unit
    error_of_reading: float  # a fraction
    low: float | None = None
    high: float | None = None
    gauge: bool | None = None  # what a pressure range refers to; None if it does not say
    zero: float = 0.0  # where its scale starts, in SI: 273.15 for a thermometer in °C

    def error(self, reading: float) -> float:
        """The largest error that the instrument's class allows at a reading."""
        return self.fixed_error + self.error_of_reading * abs(reading - self.zero)


@dataclass(frozen=True, slots=True)
class Instrument:
    label: str
    channels: Mapping[str, Channel]  # by the name of the reading quantity
    calibrations: tuple[Calibration, ...]  # oldest first

    def without(self, quantities: Collection[str]) -> "Instrument":
        """As it is where other instruments have taken over these quantities."""
        kept = {name: one for name, one in self.channels.items() if name not in quantities}
        return replace(self, channels=kept)

    def calibration_on(self, day: date) -> Calibration | None:
        """The latest calibration up to a day, whether or not it was overdue by then."""
        return next((c for c in reversed(self.calibrations) if c.calibrated_on <= day), None)

    def calibration_after(self, day: date) -> Calibration | None:
        return next((c for c in self.calibrations if c.calibrated_on > day), None)
