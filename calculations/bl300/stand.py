"""The pipes of a test stand."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Pipe:
    diameter: float | None
    static: bool = False  # whether its taps read static pressure
    pressure_tap: float | None = None  # distances from the package's flange
    temperature_tap: float | None = None


@dataclass(frozen=True, slots=True)
class Stand:
    inlet: Pipe | None = None  # None is an open inlet
    outlet: Pipe | None = None

    def static_bore(self, pressure: str) -> float | None:
        """The pipe's diameter, if `inlet_pressure` or `outlet_pressure` is read as static."""
        pipe = self.inlet if pressure == "inlet_pressure" else self.outlet
        return pipe.diameter if pipe and pipe.static else None
