"""Both sides of each flow meter's range, and the uncertainty of its coefficient.

The ranges are those of docs/method.md; the fluids package documents the same for an orifice.
Figures that depend on β are worked by hand, at values where a wrong power gives another figure.
"""

import pytest

from calculations.air import HumidAir
from calculations.meter_limits import coefficient_uncertainty, flow_limits, geometry_limits
from calculations.meters import Meter, MeterFlow

AIR = HumidAir(100e3, 300, 0)  # dry, so that κ is 1.4


def meter(kind, beta=0.5, pipe=0.2, **more):
    return Meter(kind, beta * pipe, pipe, **more)


def flow(meter, reynolds=3e5, differential=1000):
    return MeterFlow(meter, AIR, differential, 1, 1, 1, reynolds)


def assert_range(name, lower, upper, limits_at):
    """The named limit holds at both ends, and not a ten-thousandth beyond. None is an open end."""

    def holds(value):
        [limit] = [limit for limit in limits_at(value) if name in limit.name]
        return limit.holds

    for end, beyond, far in ((lower, 0.9999, 1e-3), (upper, 1.0001, 1e3)):
        if end is None:
            assert holds((lower or upper) * far)
        else:
            assert (holds(end), holds(end * beyond)) == (True, False), end


@pytest.mark.parametrize(
    ("kind", "pipe_mm", "beta"),
    [
        ("orifice", (50, 1000), (0.1, 0.75)),
        ("isa_1932_nozzle", (50, 500), (0.3, 0.8)),
        ("long_radius_nozzle", (50, 630), (0.2, 0.8)),
        ("venturi_nozzle", (65, 500), (0.316, 0.775)),
        ("venturi_tube_as_cast", (100, 800), (0.3, 0.75)),
        ("venturi_tube_machined", (50, 250), (0.4, 0.75)),
        ("venturi_tube_welded", (200, 1200), (0.4, 0.7)),
    ],
)
def test_pipe_and_diameter_ratio(kind, pipe_mm, beta):
    assert_range("pipe", *pipe_mm, lambda mm: geometry_limits(meter(kind, pipe=mm / 1000)))
    assert_range("ratio", *beta, lambda ratio: geometry_limits(meter(kind, ratio)))


@pytest.mark.parametrize(("kind", "least_mm"), [("orifice", 12.5), ("venturi_nozzle", 50)])
def test_least_bore(kind, least_mm):
    assert_range("bore", least_mm, None, lambda mm: geometry_limits(Meter(kind, mm / 1000, 0.1)))


def test_a_critical_nozzle_is_at_most_a_quarter_of_its_pipe():
    assert_range("ratio", None, 0.25, lambda beta: geometry_limits(meter("critical_nozzle", beta)))
    assert geometry_limits(Meter("critical_nozzle", 0.05, None)) == []


@pytest.mark.parametrize(
    ("meter", "least", "most"),
    [
        (meter("orifice", 0.3, taps="corner"), 5000, None),
        (meter("orifice", 0.56, 1, taps="corner"), 5000, None),
        (meter("orifice", 0.561, taps="corner"), 5035.536, None),  # 16000 × 0.561²
        (meter("orifice", 0.7, taps="d_and_d2"), 7840, None),  # 16000 × 0.49
        (meter("orifice", 0.3, taps="flange"), 5000, None),  # 170 × 0.09 × 200 is less
        (meter("orifice", 0.5, taps="flange"), 8500, None),  # 170 × 0.25 × 200
        (meter("orifice", 0.7, 0.5, taps="flange"), 41650, None),  # 170 × 0.49 × 500
        (meter("orifice", 0.7, 0.05, taps="flange"), 5000, None),  # 16000·β² is not for flanges
        (meter("isa_1932_nozzle", 0.439), 7e4, 1e7),
        (meter("isa_1932_nozzle", 0.44, 0.25), 2e4, 1e7),
        (meter("long_radius_nozzle"), 1e4, 1e7),
        (meter("venturi_nozzle"), 1.5e5, 2e6),
        (meter("venturi_tube_as_cast"), 2e5, 2e6),
        (meter("venturi_tube_machined"), 2e5, 1e6),
        (meter("venturi_tube_welded"), 2e5, 2e6),
        (meter("critical_nozzle", 0.2), 2.1e4, 3.2e7),
    ],
)
def test_reynolds_number(meter, least, most):
    assert_range("Reynolds", least, most, lambda reynolds: flow_limits(flow(meter, reynolds)))


@pytest.mark.parametrize(
    ("meter", "least", "most"),
    [
        (meter("orifice", taps="corner"), 0.75, None),
        (meter("venturi_nozzle", discharge_coefficient=0.98), 0.75, None),
        (meter("critical_nozzle", 0.2), None, 0.52828),  # (2/2.4)^3.5
        (meter("critical_nozzle", 0.2, max_back_pressure_ratio=0.8), None, 0.8),
    ],
)
def test_pressure_ratio(meter, least, most):
    def limits_at(ratio):
        return flow_limits(flow(meter, differential=AIR.pressure * (1 - ratio)))

    assert_range("pressure ratio", least, most, limits_at)


def test_a_calibrated_meter_keeps_only_the_pressure_ratio():
    calibrated = meter("orifice", 0.85, 2, taps="corner", discharge_coefficient=0.6)
    limits = geometry_limits(calibrated) + flow_limits(flow(calibrated, reynolds=100))
    assert [limit.name for limit in limits] == ["pressure ratio across the meter"]


@pytest.mark.parametrize(
    ("meter", "percent"),
    [
        (meter("orifice", 0.15), 0.55),  # 0.7 − β
        (meter("orifice", 0.2), 0.5),
        (meter("orifice", 0.59), 0.5),
        (meter("orifice", 0.7), 0.6669),  # 1.667·β − 0.5
        (meter("orifice", 0.4, 0.07112), 0.5),
        (meter("orifice", 0.4, 0.0508), 0.752),  # 0.5 + 0.9 × (0.75 − 0.4) × (2.8 − 2)
        (meter("orifice", 0.8, 0.0508), 0.8336),  # past β = 0.75 a small pipe takes nothing off
        (meter("isa_1932_nozzle", 0.5), 0.8),
        (meter("isa_1932_nozzle", 0.75), 1.1),  # 2·β − 0.4
        (meter("long_radius_nozzle"), 2),
        (meter("venturi_nozzle", 0.4), 1.2384),  # 1.2 + 1.5 × 0.0256
        (meter("venturi_nozzle", 0.7), 1.56015),  # 1.2 + 1.5 × 0.2401
        (meter("venturi_tube_as_cast"), 0.7),
        (meter("venturi_tube_machined"), 1),
        (meter("venturi_tube_welded"), 1.5),
        (meter("critical_nozzle", 0.2), 0.3),
        (meter("orifice", coefficient_uncertainty=0.002), 0.2),
    ],
)
def test_uncertainty_of_the_coefficient(meter, percent):
    assert coefficient_uncertainty(meter) * 100 == pytest.approx(percent)


def test_a_calibration_that_states_no_uncertainty_has_none():
    assert coefficient_uncertainty(meter("orifice", discharge_coefficient=0.6)) is None
