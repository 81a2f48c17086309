"""The package under test and its reference process (4.4.6)."""

import math
from dataclasses import dataclass

from calculations.air import HumidAir


def isentropic_work(inlet: HumidAir, outlet_pressure: float) -> float:
    """Work of loss-free adiabatic compression, in J/kg (4.4.6.1)."""
    exponent = (inlet.kappa - 1) / inlet.kappa
    ratio = outlet_pressure / inlet.pressure
    return inlet.gas_constant * inlet.temperature * (ratio**exponent - 1) / exponent


@dataclass(frozen=True, slots=True)
class Package:
    dynamic: bool
    volume_ratio: float = 1.0
    impeller_diameter: float | None = None
    variable_speed: bool = True
    liquid_cooled: bool = False
    rated_voltage: float | None = None

    def work(self, inlet: HumidAir, outlet_pressure: float) -> float:
        """Isentropic work, or a displacement machine's combined work (4.4.6.3), in J/kg."""
        if self.dynamic:
            return isentropic_work(inlet, outlet_pressure)
        ratio = outlet_pressure / inlet.pressure
        reduced = ratio / self.volume_ratio + self._internal_term(inlet.kappa)
        return inlet.gas_constant * inlet.temperature * reduced

    def outlet_pressure(self, inlet: HumidAir, work: float) -> float:
        """The inverse of `work` (7.8, 8.3)."""
        reduced = work / (inlet.gas_constant * inlet.temperature)
        if self.dynamic:
            exponent = (inlet.kappa - 1) / inlet.kappa
            return inlet.pressure * (1 + exponent * reduced) ** (1 / exponent)
        return inlet.pressure * self.volume_ratio * (reduced - self._internal_term(inlet.kappa))

    def work_scale(self, speed: float, guarantee_speed: float) -> float:
        """How the work of similar operating points changes with speed (7.8)."""
        return (speed / guarantee_speed) ** 2 if self.dynamic else 1.0

    def tip_speed(self, speed: float) -> float | None:
        """In m/s (4.4.10), where the impeller's diameter is known."""
        return math.pi * self.impeller_diameter * speed if self.impeller_diameter else None

    def _internal_term(self, kappa: float) -> float:
        return kappa / (kappa - 1) * (self.volume_ratio ** (kappa - 1) / kappa - 1)
