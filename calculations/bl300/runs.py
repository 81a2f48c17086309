"""From reading sets to a test point (7.9, Appendix C)."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, TypeVar, TypeVarTuple

from calculations.air import HumidAir, inlet_flow, pipe_mach, total_pressure
from calculations.bl300.model import Duty, Reading, Setup
from calculations.meters import MeterFlow, meter_flow

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")

MAX_PIPE_MACH = 0.7
LEAST_SETS = 3
LEAST_DURATION = 600.0


class PipeTooNarrowError(ValueError):
    """No real stand passes this flow through the pipe in which `pressure` is read."""

    def __init__(self, pressure: str) -> None:
        super().__init__(pressure)
        self.pressure = pressure


@dataclass(frozen=True, slots=True)
class Sample:
    """A reading set resolved to absolute total pressures, with its mass and inlet flow."""

    reading: Reading
    values: Mapping[str, float]
    inlet: HumidAir
    metered: MeterFlow | None


def resolve(reading: Reading, setup: Setup) -> Sample:
    values = reading.absolute()
    inlet, mass_flow, metered = inlet_and_flow(reading, values, setup)
    values.update(
        inlet_pressure=inlet.pressure, mass_flow=mass_flow, flow=mass_flow / inlet.density
    )
    if bore := setup.stand.static_bore("outlet_pressure"):
        static = inlet.at(values["outlet_pressure"], values["outlet_temperature"])
        values["outlet_pressure"] = _total(static, mass_flow, bore, "outlet_pressure")
    if "outlet_temperature" in values:
        values["temperature_rise"] = values["outlet_temperature"] - inlet.temperature
    return Sample(reading, values, inlet, metered)


def inlet_and_flow(
    reading: Reading, values: Mapping[str, float], setup: Setup
) -> tuple[HumidAir, float, MeterFlow | None]:
    """With static inlet taps, the total pressure and the mass flow depend on each other."""
    bore = setup.stand.static_bore("inlet_pressure")
    pressure = shown = values["inlet_pressure"]
    temperature, metered = values["inlet_temperature"], None
    for _ in range(100):
        inlet = HumidAir.from_humidity(pressure, temperature, values["relative_humidity"])
        if "mass_flow" in values:
            mass_flow = values["mass_flow"]
        elif "flow" in values:
            mass_flow = inlet_flow(values["flow"], reading.flow_reference, inlet) * inlet.density
        else:
            assert setup.meter is not None
            upstream = inlet.at(values["meter_pressure"], values["meter_temperature"])
            metered = meter_flow(setup.meter, upstream, values.get("meter_differential"))
            mass_flow = metered.mass_flow
        if bore:
            pressure = _total(inlet.at(shown, temperature), mass_flow, bore, "inlet_pressure")
        if abs(pressure / inlet.pressure - 1) < 1e-13:
            break
    return inlet, mass_flow, metered


def _total(static: HumidAir, mass_flow: float, bore: float, name: str) -> float:
    if pipe_mach(static, mass_flow, bore) > MAX_PIPE_MACH:
        raise PipeTooNarrowError(name)
    return total_pressure(static, mass_flow, bore)


class Stretch:
    """Consecutive samples of a run, which remember what has been drawn from them.

    When a long run gains a set, all its stretches but the last are as they were.
    """

    def __init__(self, samples: Iterable[Sample]) -> None:
        self.samples = tuple(samples)
        self._drawn: dict[Hashable, Any] = {}

    def draw(self, what: Callable[[Sequence[Sample], *Arguments], T], *arguments: *Arguments) -> T:
        """`what(samples, *arguments)`, worked out once. Give a named function, not a lambda."""
        key = what, arguments
        if key not in self._drawn:
            self._drawn[key] = what(self.samples, *arguments)
        drawn: T = self._drawn[key]
        return drawn


@dataclass(frozen=True, slots=True)
class Run:
    """The sets taken at one operating point, and their mean."""

    samples: tuple[Sample, ...]
    series: Mapping[str, list[float]]
    means: Mapping[str, float]
    duty: Duty
    period: tuple[datetime, datetime] | None
    stretches: Sequence[Stretch] = field(default=(), compare=False, repr=False)
    _drawn: dict[object, tuple[Setup, Any]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @classmethod
    def of(cls, samples: Sequence[Sample]) -> "Run":
        return cls.joined([Stretch(samples)])

    @classmethod
    def joined(cls, stretches: Sequence[Stretch]) -> "Run":
        """The same run, to the last digit, however its samples are split into stretches."""
        samples: list[Sample] = []
        series: dict[str, list[float]] = defaultdict(list)
        for stretch in stretches:
            samples += stretch.samples
            for name, values in stretch.draw(_series).items():
                series[name] += values
        means = {name: sum(values) / len(values) for name, values in series.items()}
        inlet = HumidAir.from_humidity(
            means["inlet_pressure"], means["inlet_temperature"], means["relative_humidity"]
        )
        flow = means["flow"] = means["mass_flow"] / inlet.density
        duty = Duty(inlet, flow, means["outlet_pressure"], means["power"], means["speed"])
        period = _covering([span for stretch in stretches if (span := stretch.draw(period_of))])
        return cls(tuple(samples), dict(series), means, duty, period, stretches)

    def gather(
        self, what: Callable[[Sequence[Sample], *Arguments], Collection[T]], *arguments: *Arguments
    ) -> list[T]:
        """What each stretch gives, end to end. A check that looks at every set uses this."""
        found: list[T] = []
        for stretch in self.stretches or [Stretch(self.samples)]:
            found += stretch.draw(what, *arguments)
        return found

    def under(self, setup: Setup, what: Callable[["Run", Setup], T]) -> T:
        """`what(self, setup)`, worked out once for as long as the setup is the same object."""
        known = self._drawn.get(what)
        if known is None or known[0] is not setup:
            known = self._drawn[what] = setup, what(self, setup)
        drawn: T = known[1]
        return drawn

    @property
    def duration(self) -> float | None:
        return (self.period[1] - self.period[0]).total_seconds() if self.period else None

    @property
    def drive_efficiency(self) -> float:
        """The share of the input power that reaches the air (7.10)."""
        work = self.duty.inlet.specific_heat * self.means["temperature_rise"]
        return work * self.duty.mass_flow / self.duty.power


def _series(samples: Sequence[Sample]) -> dict[str, list[float]]:
    series = defaultdict(list)
    for sample in samples:
        for name, value in sample.values.items():
            series[name].append(value)
    return series


def period_of(samples: Sequence[Sample]) -> tuple[datetime, datetime] | None:
    spans = [
        (sample.reading.time, sample.reading.time + timedelta(seconds=sample.reading.duration))
        for sample in samples
        if sample.reading.time
    ]
    return _covering(spans)


def _covering(spans: Sequence[tuple[datetime, datetime]]) -> tuple[datetime, datetime] | None:
    return (min(start for start, _ in spans), max(end for _, end in spans)) if spans else None
