"""Made-up blowers whose true performance is known, for the tests and the simulated stand.

They share no formula with `calculations`, not even the air's, so they can judge it. All is in SI:
absolute total pressures in Pa, temperatures in K, speeds in 1/s, humidity as a fraction.

>>> blower = Turbo()
>>> round(blower.rated.flow, 3), round(Turbo(leak=0.1).rated.flow, 3)
(1.2, 1.08)
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

RATED_OPENING = 0.5  # of the throttle, at a sound machine's rating


@dataclass(frozen=True)
class Air:
    """An ideal mixture of dry air and vapour."""

    pressure: float = 101_325.0
    temperature: float = 293.15
    humidity: float = 0.36

    @property
    def vapour_share(self) -> float:
        """By mass, from Buck's saturation pressure over water."""
        celsius = self.temperature - 273.15
        saturated = 611.21 * math.exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius))
        vapour = self.humidity * saturated
        return 18.015 * vapour / (18.015 * vapour + 28.965 * (self.pressure - vapour))

    @property
    def gas_constant(self) -> float:
        return 287.05 + (461.52 - 287.05) * self.vapour_share

    @property
    def specific_heat(self) -> float:
        return 1004.7 + (1860.0 - 1004.7) * self.vapour_share

    @property
    def density(self) -> float:
        return self.pressure / (self.gas_constant * self.temperature)

    def head(self, outlet_pressure: float) -> float:
        """The isentropic work up to that pressure, in J/kg."""
        ratio = (outlet_pressure / self.pressure) ** (self.gas_constant / self.specific_heat)
        return self.specific_heat * self.temperature * (ratio - 1)


@dataclass(frozen=True)
class State:
    """What perfect instruments would read on a warm machine."""

    air: Air
    speed: float
    flow: float  # delivered, as inlet volume in m³/s
    outlet_pressure: float
    outlet_temperature: float
    power: float  # electrical, in W

    @property
    def mass_flow(self) -> float:
        return self.flow * self.air.density


@dataclass(frozen=True, kw_only=True)
class Machine(ABC):
    """`air`, `speed`, `flow` and `outlet_pressure` are the rating, which a sound machine meets."""

    air: Air = Air()
    speed: float
    flow: float
    outlet_pressure: float
    leak: float = 0.0  # the share of the compressed air that is lost
    extra_power: float = 0.0  # the share by which the input exceeds a sound machine's
    drive_loss: float = 0.07  # in proportion to the load
    friction: float = 0.03  # of the rated load; it follows the speed alone

    @property
    def rated(self) -> State:
        """The true performance, faults included, at the rating's air, speed and pressure."""
        return self.at_pressure(self.air, self.speed, self.outlet_pressure)

    def at_pressure(self, air: Air, speed: float, outlet_pressure: float) -> State:
        flow, work = self._compress(air, speed, outlet_pressure)
        rated_work = self._compress(self.air, self.speed, self.outlet_pressure)[1]
        friction = self.friction * rated_work * self.flow * self.air.density * speed / self.speed
        power = work * flow * air.density * (1 + self.drive_loss) + friction
        return State(
            air,
            speed,
            flow * (1 - self.leak),
            outlet_pressure,
            air.temperature + work / air.specific_heat,
            power * (1 + self.extra_power),
        )

    def throttled(self, air: Air, speed: float, opening: float) -> State:
        """Blowing through a valve into the room. `opening` runs from 0, shut, to 1."""
        rated = _through_valve(self.air, self.outlet_pressure)
        size = self.flow * self.air.density / rated * opening / RATED_OPENING
        low, high = air.pressure, 4 * air.pressure  # a relief valve opens there
        for _ in range(50):
            middle = (low + high) / 2
            delivered = self.at_pressure(air, speed, middle).mass_flow
            passed = size * _through_valve(air, middle)
            low, high = (middle, high) if delivered > passed else (low, middle)
        return self.at_pressure(air, speed, low)

    @abstractmethod
    def _compress(self, air: Air, speed: float, outlet_pressure: float) -> tuple[float, float]:
        """The inlet flow, and the work that goes into each kilogram."""


@dataclass(frozen=True, kw_only=True)
class Turbo(Machine):
    """Its head falls with the square of the flow coefficient. It does not surge."""

    speed: float = 400.0
    flow: float = 1.2
    outlet_pressure: float = 165_000.0
    efficiency: float = 0.8  # isentropic, of the stage at its rating
    steepness: float = 0.3  # the share by which the head rises from the rating to no flow

    def _compress(self, air: Air, speed: float, outlet_pressure: float) -> tuple[float, float]:
        ratio, head = speed / self.speed, air.head(outlet_pressure)
        if ratio <= 0:
            return 0.0, 0.0
        loading = head / (self.air.head(self.outlet_pressure) * ratio**2)
        coefficient = math.sqrt(max(0.0, 1 + (1 - loading) / self.steepness))
        efficiency = self.efficiency * max(0.3, 1 - 0.7 * (coefficient - 1) ** 2)
        return self.flow * ratio * coefficient, head / efficiency


@dataclass(frozen=True, kw_only=True)
class Lobe(Machine):
    """It sweeps a fixed volume against the whole pressure rise, and some air slips back."""

    speed: float = 50.0
    flow: float = 0.5
    outlet_pressure: float = 155_000.0
    slip: float = 0.15  # of the swept volume, at the rating

    def _compress(self, air: Air, speed: float, outlet_pressure: float) -> tuple[float, float]:
        rise = max(0.0, outlet_pressure - air.pressure) / air.density
        rated_rise = (self.outlet_pressure - self.air.pressure) / self.air.density
        rated_swept = self.flow / (1 - self.slip)
        swept = rated_swept * speed / self.speed
        flow = max(0.0, swept - self.slip * rated_swept * math.sqrt(rise / rated_rise))
        return flow, rise * swept / max(flow, swept / 4) if swept else 0.0


def _through_valve(air: Air, pressure: float) -> float:
    """In proportion to the mass flow through a valve of fixed opening."""
    return math.sqrt(air.density * pressure / air.pressure * max(0.0, pressure - air.pressure))
