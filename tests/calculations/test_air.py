import math

import pytest

from calculations.air import HumidAir, saturation_pressure, static_pressure, total_pressure
from tests.calculations.documents import example, first_point


@pytest.mark.parametrize(
    ("celsius", "pascals"), [(0.01, 611.657), (20, 2339.3), (40, 7384.9), (60, 19_946)]
)
def test_saturation_pressure_follows_the_iapws_tables(celsius, pascals):
    assert saturation_pressure(273.15 + celsius) == pytest.approx(pascals, rel=2e-4)


def test_below_freezing_it_is_over_water_not_ice():
    assert saturation_pressure(263.15) == pytest.approx(286.5, rel=2e-3)  # ice has 259.9 Pa


@pytest.mark.parametrize(
    ("mach", "pressure_ratio", "temperature_ratio"),
    [(0.1, 0.99303, 0.99800), (0.3, 0.93947, 0.98232), (0.5, 0.84302, 0.95238)],
)
def test_total_pressure_follows_the_isentropic_tables(mach, pressure_ratio, temperature_ratio):
    air, static_temperature = HumidAir(100e3, 300, 0), 300 * temperature_ratio
    velocity = mach * math.sqrt(1.4 * 286.965 * static_temperature)
    mass_flow = 100e3 / (286.965 * static_temperature) * velocity * math.pi / 4 * 0.2**2
    total = total_pressure(air, mass_flow, 0.2)
    assert 100e3 / total == pytest.approx(pressure_ratio, abs=1e-5)
    assert static_pressure(air.at(total, 300), mass_flow, 0.2) == pytest.approx(100e3)


def test_normal_flow_keeps_the_mass_of_dry_air():
    dry = {"inlet_pressure": "1 bar(a)", "inlet_temperature": "20 degC", "flow": "4800 Nm3/h"}
    point = first_point(example(guarantee=dry | {"relative_humidity": "0 %"}), "si")
    inlet = 80 * 1.01325 * 293.15 / 273.15
    assert point["guarantee"]["flow"]["value"] == pytest.approx(inlet)
    assert "normal flow" in point["flow_conversion"][0]["title"]
    # At 50 %, vapour takes 1169.6 Pa of the 1 bar.
    humid = first_point(example(guarantee=dry), "si")["guarantee"]["flow"]["value"]
    assert humid == pytest.approx(inlet / (1 - 0.011696), rel=1e-5)


def test_standard_flow_is_inlet_flow_at_standard_conditions():
    standard = {"inlet_pressure": "14.7 psia", "inlet_temperature": "68 degF"}
    point = first_point(
        example(guarantee=standard | {"relative_humidity": "36 %", "flow": "3000 scfm"})
    )
    assert point["guarantee"]["flow"]["value"] == pytest.approx(3000)
