"""Which instruments stand behind each quantity that a run recorded."""

from dataclasses import dataclass, replace

from calculations.bl300.model import Reading, Setup
from calculations.bl300.quantities import READING_QUANTITIES, Measurand
from calculations.bl300.runs import Run
from calculations.instruments import Channel, Instrument


@dataclass(frozen=True, slots=True)
class Use:
    name: str
    quantity: Measurand
    readings: list[Reading]  # those that hold the quantity
    channels: list[tuple[Instrument, Channel]]

    @property
    def probes(self) -> int:
        return min(reading.probes.get(self.name, 1) for reading in self.readings)

    @property
    def mean(self) -> float:
        """The mean reading; absolute, if it is a pressure."""
        return sum(self._values(gauge=False)) / len(self.readings)

    def shown(self, channel: Channel) -> list[float]:
        """The readings on the instrument's own scale, gauge or absolute."""
        return self._values(channel.gauge)

    def error(self, channel: Channel) -> float:
        return channel.error(sum(self.shown(channel)) / len(self.readings))

    def _values(self, gauge: bool | None) -> list[float]:
        values = []
        for reading in self.readings:
            entered_as_gauge = self.name in reading.gauge
            shift = 0 if gauge is None else entered_as_gauge - gauge
            values.append(reading.values[self.name] + shift * (reading.barometer or 0.0))
        return values


def uses(run: Run, setup: Setup) -> list[Use]:
    found = []
    for name, quantity in READING_QUANTITIES.items():
        readings = [sample.reading for sample in run.samples if name in sample.reading.values]
        if readings:
            found.append(Use(name, quantity, readings, _channels(name, setup)))
    if setup.stand.inlet is None:
        return [use for one in found if (use := _at_open_inlet(one, setup))]
    return found


def _at_open_inlet(use: Use, setup: Setup) -> Use | None:
    """An open inlet's pressure is the barometer's, unless it has an instrument of its own."""
    if use.name != "inlet_pressure" or use.channels:
        return use
    if any(use.name in reading.gauge for reading in use.readings):
        return use if any(reading.values[use.name] for reading in use.readings) else None
    barometers = _channels("barometric_pressure", setup)
    accuracy = READING_QUANTITIES["barometric_pressure"].accuracy
    return replace(use, quantity=replace(use.quantity, accuracy=accuracy), channels=barometers)


def _channels(name: str, setup: Setup) -> list[tuple[Instrument, Channel]]:
    return [(one, one.channels[name]) for one in setup.instruments if name in one.channels]
