"""The project's ISO 5167 formulas against the fluids package, which 1.0.0 computed with."""

import math
import random

import pytest
from fluids.flow_meter import differential_pressure_meter_C_epsilon

from calculations.air import HumidAir
from calculations.iso5167 import nozzle_expansibility
from calculations.meters import METER_TYPES, TAPS, Meter, meter_flow

IN_FLUIDS = {
    "orifice": "ISO 5167 orifice",
    "isa_1932_nozzle": "ISA 1932 nozzle",
    "long_radius_nozzle": "long radius nozzle",
    "venturi_nozzle": "venturi nozzle",
    "venturi_tube_as_cast": "as cast convergent venturi tube",
    "venturi_tube_machined": "machined convergent venturi tube",
    "venturi_tube_welded": "rough welded convergent venturi tube",
}
METERS = [
    (kind, taps)
    for kind in METER_TYPES
    if kind != "critical_nozzle"
    for taps in (TAPS if kind == "orifice" else [None])
]


def by_fluids(meter, air, differential):
    """Mass flow, C and ε. Below a Reynolds number of 3000, C stays at its value there."""
    least = 3000 * math.pi / 4 * meter.pipe_diameter * air.viscosity
    throat = math.pi / 4 * meter.bore**2
    mass_flow = ideal = throat * math.sqrt(2 * differential * air.density / (1 - meter.beta**4))
    for _ in range(100):
        coefficient, expansibility = differential_pressure_meter_C_epsilon(
            D=meter.pipe_diameter,
            D2=meter.bore,
            m=max(mass_flow, least),
            P1=air.pressure,
            P2=air.pressure - differential,
            rho=air.density,
            mu=air.viscosity,
            k=air.kappa,
            meter_type=IN_FLUIDS[meter.type],
            taps="D" if meter.taps == "d_and_d2" else meter.taps,
            C_specified=meter.discharge_coefficient,
        )
        previous, mass_flow = mass_flow, coefficient * expansibility * ideal
        if abs(mass_flow / previous - 1) < 1e-12:
            break
    return mass_flow, coefficient, expansibility


def samples(kind, taps, count):
    """All that a test file accepts, far beyond the standard: an invalid test has a report too."""
    chance = random.Random(f"{kind} {taps}")

    def spread(low, high):
        return math.exp(chance.uniform(math.log(low), math.log(high)))

    for _ in range(count):
        pipe, calibrated = spread(0.02, 5), 0.7 if chance.random() < 0.1 else None
        bore = pipe * chance.uniform(0.05, 0.9)
        air = HumidAir(spread(30e3, 1100e3), chance.uniform(213, 673), chance.uniform(0, 0.1))
        meter = Meter(kind, bore, pipe, taps, discharge_coefficient=calibrated)
        yield meter, air, spread(0.1, 0.9 * air.pressure)


@pytest.mark.parametrize(("kind", "taps"), METERS)
def test_every_meter_agrees_with_fluids(kind, taps):
    reynolds_numbers = []
    for sample in samples(kind, taps, 1000):
        flow = meter_flow(*sample)
        found = flow.mass_flow, flow.discharge_coefficient, flow.flow_factor
        assert found == pytest.approx(by_fluids(*sample), rel=1e-11, abs=0), sample
        reynolds_numbers.append(flow.reynolds)
    for low, high in ((0, 3000), (3000, 3700), (3700, 1e7), (1e7, math.inf)):
        assert any(low < reynolds < high for reynolds in reynolds_numbers)


def test_air_does_not_expand_without_a_differential():
    assert nozzle_expansibility(0.5, 1e5, 1e5, 1.4) == 1
