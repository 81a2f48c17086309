"""Every expected value is worked by hand, in m³/min, kW and hours."""

from dataclasses import replace

import pytest

from calculations.duty import (
    Conditions,
    Demand,
    FixedFlow,
    OperatingPoint,
    Surplus,
    VariableFlow,
    consumption,
)


def at(flow, power):
    return OperatingPoint(flow / 60, power * 1000)


def demand(flow, hours):
    return Demand(flow / 60, hours * 3600)


VARIABLE = VariableFlow([at(60, 81), at(20, 28), at(40, 50)])
FIXED = FixedFlow(at(50, 60))
PROFILE = [demand(25, 2000), demand(40, 4000), demand(50, 1000)]


@pytest.mark.parametrize(
    ("flow", "power"),
    [(20, 28), (25, 28 + 22 / 4), (40, 50), (55, 50 + 31 * 3 / 4), (60, 81), (60.004, 81)],
)
def test_power_lies_between_the_nearest_tested_points(flow, power):
    assert VARIABLE.power(flow / 60) == pytest.approx(power * 1000)


@pytest.mark.parametrize("flow", [1, 19.99, 60.01, 600])
def test_nothing_is_extrapolated(flow):
    assert VARIABLE.power(flow / 60) is None


def test_one_tested_point_shows_no_range():
    package = VariableFlow([at(40, 50)])
    assert [package.power(flow / 60) for flow in (39, 40, 41)] == [None, 50_000, None]


def test_a_flow_that_was_tested_twice_divides_by_nothing():
    package = VariableFlow([at(20, 28), at(40, 50), at(40, 50), at(60, 81)])
    assert package.power(40 / 60) == pytest.approx(50_000)
    assert package.power(50 / 60) == pytest.approx(65_500)


@pytest.mark.parametrize(("surplus", "power"), [(Surplus.STOP, 24_000), (Surplus.VENT, 60_000)])
def test_a_fixed_flow_serves_less_but_never_more(surplus, power):
    package = replace(FIXED, surplus=surplus)
    assert package.power(20 / 60) == pytest.approx(power)
    assert package.power(50 / 60) == package.power(50.004 / 60) == 60_000
    assert package.power(50.01 / 60) is None


@pytest.mark.parametrize(
    ("package", "kwh", "cost"),
    [
        (VARIABLE, 33.5 * 2000 + 50 * 4000 + 65.5 * 1000, 39_900),
        (FIXED, 30 * 2000 + 48 * 4000 + 60 * 1000, 37_440),
        (replace(FIXED, surplus=Surplus.VENT), 60 * 7000, 50_400),
    ],
)
def test_a_year(package, kwh, cost):
    year = consumption(package, PROFILE, 0.12)
    assert year.energy == pytest.approx(kwh * 3.6e6)
    assert year.cost == pytest.approx(cost)
    # The profile wants 260 000 m³/min × h, and 1 kW/(m³/min) is 60 kJ/m³.
    assert year.specific_energy == pytest.approx(kwh / 260_000 * 60_000)


def test_one_flow_out_of_reach_leaves_no_total():
    year = consumption(FIXED, [demand(25, 2000), demand(55, 1)], 0.12)
    assert year.powers == [pytest.approx(30_000), None]
    assert (year.energy, year.specific_energy, year.cost) == (None, None, None)


def test_no_price_is_not_a_price_of_zero():
    assert consumption(FIXED, PROFILE).cost is None
    assert consumption(FIXED, PROFILE, 0).cost == 0
    assert consumption(FIXED, []).energy is None


def test_conditions_differ_by_more_than_rounding():
    metric = Conditions(100_000, 293.15, 0, 160_000)
    assert metric.differences(Conditions(99_974, 293.167, 0, 159_958)) == []  # 14.5, 23.2 psia
    assert metric.differences(Conditions(101_353, 293.15, 0.36, 160_000)) == [
        "inlet_pressure",
        "relative_humidity",
    ]
    assert metric.differences(Conditions(100_000, 294.15, 0, 160_500)) == [
        "inlet_temperature",
        "outlet_pressure",
    ]
