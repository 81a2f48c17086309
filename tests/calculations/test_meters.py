import math

import pytest
from fluids import differential_pressure_meter_solver

from calculations.air import HumidAir
from calculations.meters import Meter, meter_flow, signal_for
from tests.calculations.documents import checks, example, faults, first_point

AIR = HumidAir(150e3, 340, 0.01)


def with_kappa(pressure, kappa):
    return HumidAir(pressure, 300, (1 - kappa / 1.4) / 0.11)


def at_reynolds(meter, reynolds):
    mass_flow = reynolds * math.pi / 4 * meter.pipe_diameter * AIR.viscosity
    return meter_flow(meter, AIR, signal_for(meter, AIR, mass_flow))


@pytest.mark.parametrize(
    ("taps", "coefficient"), [("corner", 0.6000085), ("d_and_d2", 0.5988219), ("flange", 0.5990043)]
)
def test_orifice_coefficients_published_with_fluids(taps, coefficient):
    reynolds = 4 * 0.124431876 / (math.pi * 0.07391 * 1.85861753e-5)
    meter = Meter("orifice", 0.0222, 0.07391, taps)
    air = HumidAir(900e3, 340, 0.01)
    flow = meter_flow(
        meter, air, signal_for(meter, air, reynolds * math.pi / 4 * 0.07391 * air.viscosity)
    )
    assert flow.discharge_coefficient == pytest.approx(coefficient, abs=2e-6)


@pytest.mark.parametrize(
    ("kind", "coefficient"),
    [  # By hand from ISO 5167-3 and -4, at β = 0.5 and a Reynolds number of 300,000.
        ("isa_1932_nozzle", 0.9758),
        ("long_radius_nozzle", 0.9881),
        ("venturi_nozzle", 0.9771),
        ("venturi_tube_as_cast", 0.984),
        ("venturi_tube_machined", 0.995),
        ("venturi_tube_welded", 0.985),
    ],
)
def test_nozzle_and_venturi_coefficients(kind, coefficient):
    flow = at_reynolds(Meter(kind, 0.1, 0.2), 3e5)
    assert flow.discharge_coefficient == pytest.approx(coefficient, abs=6e-5)


@pytest.mark.parametrize(
    ("beta", "kappa", "ratio", "expansibility"),
    [  # Figures of the ISO 5167 series, as the tests of the fluids package quote them.
        (0.6, 1.3, 59.5 / 60, 0.994236),
        (0.5**0.5, 1.2, 0.98, 0.9820),
        (0.5**0.5, 1.2, 0.9, 0.9119),
        (0.5**0.5, 1.2, 0.75, 0.7857),
    ],
)
def test_published_expansibility(beta, kappa, ratio, expansibility):
    meter = Meter("venturi_tube_machined", beta * 0.1, 0.1)
    flow = meter_flow(meter, with_kappa(1e5, kappa), 1e5 * (1 - ratio))
    assert flow.flow_factor == pytest.approx(expansibility, abs=6e-5)


@pytest.mark.parametrize(
    ("kind", "name"), [("orifice", "ISO 5167 orifice"), ("isa_1932_nozzle", "ISA 1932 nozzle")]
)
def test_the_iteration_agrees_with_the_solver_of_fluids(kind, name):
    state = {"P1": 150e3, "P2": 145e3, "rho": AIR.density, "mu": AIR.viscosity, "k": AIR.kappa}
    expected = differential_pressure_meter_solver(
        D=0.2, D2=0.1, meter_type=name, taps="corner", **state
    )
    found = meter_flow(Meter(kind, 0.1, 0.2, "corner"), AIR, 5000).mass_flow
    assert found == pytest.approx(expected, rel=1e-9)


def test_critical_nozzle_by_hand():
    # 3.14159e-4 m² × 0.68473 × 300 kPa / √(286.965 × 293.15) = 0.222501 kg/s without friction.
    # With 1.8133e-5 Pa·s the throat's Reynolds number is 775,500, so that C is 0.99281.
    flow = meter_flow(Meter("critical_nozzle", 0.02, None), HumidAir(300e3, 293.15, 0), None)
    assert flow.flow_factor == pytest.approx(0.68473, abs=1e-5)
    assert flow.mass_flow == pytest.approx(0.222501 * 0.99281, rel=1e-5)


def test_a_warm_meter_is_wider():
    cold = Meter("venturi_tube_machined", 0.1, 0.2)
    warm = Meter("venturi_tube_machined", 0.1, 0.2, bore_expansion=16e-6, pipe_expansion=16e-6)
    ratio = meter_flow(warm, AIR, 4000).mass_flow / meter_flow(cold, AIR, 4000).mass_flow
    assert ratio == pytest.approx((1 + 16e-6 * (340 - 293.15)) ** 2)


def metered(reading=None, **meter):
    document = example(reading, name="meter-orifice")
    document["meter"] = {k: v for k, v in (document["meter"] | meter).items() if v is not None}
    return document


def test_a_calibrated_coefficient_replaces_the_standards():
    low, high = (
        first_point(metered(discharge_coefficient=c))["measured"]["mass_flow"]["value"]
        for c in (0.5, 0.6)
    )
    assert high / low == pytest.approx(1.2)


@pytest.mark.parametrize(
    ("reading", "meter", "cause"),
    [
        ({"meter_differential": "1000 Pa"}, {"bore": "228 mm"}, "diameter ratio"),
        ({}, {"pipe_diameter": "1100 mm"}, "pipe diameter"),
        ({"meter_differential": "0.5 Pa"}, {}, "Reynolds number"),
        ({"meter_differential": "0.1 Pa"}, {"type": "isa_1932_nozzle", "taps": None}, "Reynolds"),
        ({"meter_differential": "40 kPa"}, {"bore": "90 mm"}, "pressure ratio"),
    ],
)
def test_a_meter_outside_its_standard_makes_the_point_invalid(reading, meter, cause):
    check = checks(metered(reading, **meter))["meter_range"]
    assert check["status"] == "violated"
    assert cause in check["message"]


@pytest.mark.parametrize(
    ("differential", "most", "status"),
    [
        ("75 kPa", None, "ok"),
        ("45 kPa", None, "violated"),
        ("45 kPa", 0.8, "ok"),
        (None, None, "not_assessed"),
    ],
)
def test_a_critical_nozzle_must_be_choked(differential, most, status):
    nozzle = {"type": "critical_nozzle", "bore": "70 mm", "taps": None}
    document = metered({"meter_differential": differential}, max_back_pressure_ratio=most, **nozzle)
    assert checks(document)["meter_range"]["status"] == status


def test_impossible_meters_are_refused():
    assert faults(metered(bore="300 mm", taps=None)).keys() == {"meter.bore", "meter.taps"}
    assert "points.0.readings.0.meter_differential" in faults(
        metered({"meter_differential": "4470 mbar"})
    )
