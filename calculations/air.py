"""Humid air as BL 300 models it (4.4), and its flow in a pipe."""

import math
from dataclasses import dataclass

# The standard's 53.336 ft·lbf/(lb·°R), a little below the textbook 287.05 J/(kg·K).
DRY_GAS_CONSTANT = 53.336 * 0.3048 * 9.80665 * 1.8
MOLAR_MASS_RATIO = 0.622

_CRITICAL_TEMPERATURE = 647.096
_CRITICAL_PRESSURE = 22.064e6


def saturation_pressure(temperature: float) -> float:
    """Vapour pressure over liquid water, in Pa, at a temperature in K (4.4.1).

    ln(p_sat/p_c) = T_c/T·Σ a_i·(1 − T/T_c)^n_i, the IAPWS equation of Wagner and Pruss. Below
    freezing it continues over supercooled water, to which hygrometers refer.

    >>> round(saturation_pressure(273.16), 1)  # the triple point of water, 611.657 Pa
    611.7
    """
    t = 1 - temperature / _CRITICAL_TEMPERATURE
    series = (
        -7.85951783 * t
        + 1.84408259 * t**1.5
        - 11.7866497 * t**3
        + 22.6807411 * t**3.5
        - 15.9618719 * t**4
        + 1.80122502 * t**7.5
    )
    return _CRITICAL_PRESSURE * math.exp(_CRITICAL_TEMPERATURE / temperature * series)


@dataclass(frozen=True, slots=True)
class HumidAir:
    pressure: float
    temperature: float
    vapour_content: float  # kg of water per kg of dry air

    @classmethod
    def from_humidity(cls, pressure: float, temperature: float, humidity: float) -> "HumidAir":
        """Air at an absolute pressure in Pa, a temperature in K and a humidity as a fraction.

        x = 0.622·p_v/(p − p_v), with p_v = φ·p_sat(T) (4.4.1, 4.4.2)
        """
        vapour = humidity * saturation_pressure(temperature)
        return cls(pressure, temperature, MOLAR_MASS_RATIO * vapour / (pressure - vapour))

    def at(self, pressure: float, temperature: float) -> "HumidAir":
        """The same mixture in another state."""
        return HumidAir(pressure, temperature, self.vapour_content)

    @property
    def vapour_pressure(self) -> float:
        """p_v = p·x/(0.622 + x), in Pa (4.4.2)."""
        return self.pressure * self.vapour_content / (MOLAR_MASS_RATIO + self.vapour_content)

    @property
    def relative_humidity(self) -> float:
        """φ = p_v/p_sat(T), as a fraction (4.4.1)."""
        return self.vapour_pressure / saturation_pressure(self.temperature)

    @property
    def kappa(self) -> float:
        """The isentropic exponent, κ = 1.4·(1 − 0.11·x) (4.4.4)."""
        return 1.4 * (1 - 0.11 * self.vapour_content)

    @property
    def gas_constant(self) -> float:
        """R = R_air·(1 + 0.608·x/(1 + x)), in J/(kg·K) (4.4.5)."""
        return DRY_GAS_CONSTANT * (1 + 0.608 * self.vapour_content / (1 + self.vapour_content))

    @property
    def specific_heat(self) -> float:
        """c_p = κ/(κ−1)·R, in J/(kg·K) (7.10)."""
        return self.kappa / (self.kappa - 1) * self.gas_constant

    @property
    def density(self) -> float:
        """ρ = p/(R·T), in kg/m³ (4.4.8).

        >>> round(HumidAir(100_000, 293.15, 0).density, 4)  # 100000/(286.965 × 293.15)
        1.1887
        """
        return self.pressure / (self.gas_constant * self.temperature)

    @property
    def dry_density(self) -> float:
        """The dry air in a cubic metre of the mixture, ρ/(1 + x), in kg/m³."""
        return self.density / (1 + self.vapour_content)

    @property
    def speed_of_sound(self) -> float:
        """a = √(κ·R·T), in m/s (4.4.13)."""
        return math.sqrt(self.kappa * self.gas_constant * self.temperature)

    @property
    def viscosity(self) -> float:
        """μ = μ0·(T/T0)^1.5·(T0 + S)/(T + S), in Pa·s: Sutherland's law for dry air."""
        ratio = self.temperature / 273.15
        return 1.716e-5 * ratio**1.5 * (273.15 + 110.4) / (self.temperature + 110.4)


# The states that scfm and Nm³/h refer to.
REFERENCE_AIR = {
    "standard": HumidAir.from_humidity(14.7 * 6894.757293168361, 293.15, 0.36),
    "normal": HumidAir(101_325.0, 273.15, 0.0),
}


@dataclass(frozen=True, slots=True)
class StandardAir:
    """What a guarantee means by scfm or Nm³/h."""

    air: HumidAir
    words: str


STANDARD_AIR = {
    "standard": StandardAir(REFERENCE_AIR["standard"], "14.7 psia, 68 °F, 36 %"),
    "normal": StandardAir(REFERENCE_AIR["normal"], "101.325 kPa, 0 °C, dry"),
}


def inlet_flow(
    flow: float, reference: str, inlet: HumidAir, standard: HumidAir | None = None
) -> float:
    """The inlet flow that carries as much dry air as a standard or normal flow, in m³/s.

    q = q_ref·(ρ_ref/(1 + x_ref))/(ρ/(1 + x)) (4.4.8)

    `standard` is the contract's own reference state, if it has one.
    """
    if reference == "inlet":
        return flow
    return flow * (standard or REFERENCE_AIR[reference]).dry_density / inlet.dry_density


def pipe_mach(air: HumidAir, mass_flow: float, diameter: float) -> float:
    """The Mach number of a mass flow in kg/s, in a pipe whose diameter is in m (6.2.1).

    M²·(1 + (κ−1)/2·M²) = (q_m/(A·p))²·R·T/κ

    `air` holds the static pressure and the total temperature.
    """
    half = (air.kappa - 1) / 2
    flux = mass_flow / (math.pi / 4 * diameter**2 * air.pressure)
    group = flux**2 * air.gas_constant * air.temperature / air.kappa
    return math.sqrt(2 * group / (1 + math.sqrt(1 + 4 * half * group)))


def total_pressure(air: HumidAir, mass_flow: float, diameter: float) -> float:
    """The total pressure, in Pa, from the static pressure that `air` holds (6.2.1).

    p_total = p·(1 + (κ−1)/2·M²)^(κ/(κ−1))
    """
    heating = 1 + (air.kappa - 1) / 2 * pipe_mach(air, mass_flow, diameter) ** 2
    return air.pressure * heating ** (air.kappa / (air.kappa - 1))


def static_pressure(air: HumidAir, mass_flow: float, diameter: float) -> float | None:
    """What a wall tap reads, in Pa, when `air` holds the total pressure (6.2.1).

    It solves `total_pressure` for p by iteration. None if the pipe cannot carry the flow.
    """
    static = air.pressure
    for _ in range(100):
        step = air.pressure / total_pressure(air.at(static, air.temperature), mass_flow, diameter)
        static *= step
        if abs(step - 1) < 1e-13:
            return static
        if static < air.pressure / 2:
            break
    return None
