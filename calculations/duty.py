"""A package's energy and cost over a duty profile, from its tested points. All in SI."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from math import isclose

HOUR = 3600.0  # s
KILOWATT_HOUR = 3.6e6  # J
HOURS_IN_A_LEAP_YEAR = 366 * 24
# A tested flow that was read off a page, to five digits, is still that flow.
SAME_FLOW = 1e-4
# 14.5 psia is 1 bar, and 68 °F is 527.7 °R, for the purpose of a comparison.
SAME_PRESSURE = 5e-4
SAME_TEMPERATURE = 0.1  # K
SAME_HUMIDITY = 0.005


class Surplus(StrEnum):
    """How a fixed-flow package serves less than its flow."""

    STOP = "stop"  # it runs for part of the time, and draws nothing in between
    VENT = "vent"  # it runs all the time, and blows off what is not needed


@dataclass(frozen=True, slots=True)
class Conditions:
    """What a package's results are corrected to. Pressures are absolute."""

    inlet_pressure: float
    inlet_temperature: float
    relative_humidity: float
    outlet_pressure: float

    @property
    def pressure_rise(self) -> float:
        return self.outlet_pressure - self.inlet_pressure

    def differences(self, other: "Conditions") -> list[str]:
        """The names of the fields that differ by more than rounding."""
        allowed = {
            "inlet_pressure": SAME_PRESSURE * self.inlet_pressure,
            "inlet_temperature": SAME_TEMPERATURE,
            "relative_humidity": SAME_HUMIDITY,
            "outlet_pressure": SAME_PRESSURE * self.outlet_pressure,
        }
        return [
            name
            for name, most in allowed.items()
            if abs(getattr(self, name) - getattr(other, name)) > most
        ]


@dataclass(frozen=True, slots=True, order=True)
class OperatingPoint:
    flow: float  # inlet volume
    power: float


@dataclass(frozen=True, slots=True)
class FixedFlow:
    point: OperatingPoint
    surplus: Surplus = Surplus.STOP

    def power(self, flow: float) -> float | None:
        """The mean power while this flow is wanted. None above the tested flow."""
        if isclose(flow, self.point.flow, rel_tol=SAME_FLOW):
            return self.point.power
        if flow > self.point.flow:
            return None
        running = flow / self.point.flow if self.surplus is Surplus.STOP else 1
        return running * self.point.power


@dataclass(frozen=True, slots=True)
class VariableFlow:
    points: Sequence[OperatingPoint]

    def power(self, flow: float) -> float | None:
        """On the straight line between the two nearest tested points. None outside them."""
        points = sorted(self.points)
        if not points[0].flow < flow < points[-1].flow:
            end = points[0] if flow <= points[0].flow else points[-1]
            return end.power if isclose(flow, end.flow, rel_tol=SAME_FLOW) else None
        index = bisect_left(points, flow, key=lambda point: point.flow)
        below, above = points[index - 1], points[index]
        share = (flow - below.flow) / (above.flow - below.flow)
        return below.power + share * (above.power - below.power)


@dataclass(frozen=True, slots=True)
class Demand:
    """One row of a duty profile."""

    flow: float
    duration: float


@dataclass(frozen=True, slots=True)
class Consumption:
    """A total is None if the package cannot serve every demand: a part would flatter it."""

    powers: Sequence[float | None]  # one for each demand
    energy: float | None = None
    specific_energy: float | None = None  # over all the air that was wanted
    cost: float | None = None


def consumption(
    package: FixedFlow | VariableFlow, profile: Sequence[Demand], price_per_kwh: float | None = None
) -> Consumption:
    """What the package draws over a profile whose flows and durations are above zero."""
    powers = [package.power(demand.flow) for demand in profile]
    served = [power for power in powers if power is not None]
    if not profile or len(served) < len(profile):
        return Consumption(powers)
    energy = sum(power * demand.duration for power, demand in zip(served, profile, strict=True))
    volume = sum(demand.flow * demand.duration for demand in profile)
    cost = None if price_per_kwh is None else energy / KILOWATT_HOUR * price_per_kwh
    return Consumption(powers, energy, energy / volume, cost)
