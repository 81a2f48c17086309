import numpy as np
import pytest

from blowerlab.equipment.channels import ChannelSpec
from blowerlab.equipment.models import Instrument
from blowerlab.logs.mapping import Meaning, probe_of, propose, unit_choices
from blowerlab.logs.minutes import Channel


def channel(name, unit="", value=1.0):
    return Channel(name, unit, np.array([0]), np.array([value]), np.array([1.0]), ("a",))


def quantities(*channels, metered=False, remembered=None):
    return [meaning.quantity for meaning in propose(channels, remembered or {}, metered=metered)]


@pytest.mark.parametrize(
    ("name", "unit", "value", "meaning"),
    [
        ("Luftdruck", "hPa", 990, ("barometric_pressure", "hPa")),
        ("P_amb", "psi", 14, ("barometric_pressure", "psia")),
        ("T inlet B", "°F", 80, ("inlet_temperature", "degF")),
        ("Austrittstemperatur", "°C", 80, ("outlet_temperature", "degC")),
        ("DischargePress", "barg", 0.5, ("outlet_pressure", "bar(g)")),
        ("P2", "psi", 7.5, ("outlet_pressure", "")),
        ("Orifice dP", "inH2O", 40, ("meter_differential", "inH2O")),
        ("T orifice", "K", 340, ("meter_temperature", "K")),
        ("Cooling water flow", "gpm", 5, ("coolant_flow", "gpm")),
        ("Q", "Nm³/h", 5000, ("flow", "Nm3/h")),
        ("n", "1/min", 3000, ("speed", "rpm")),
        ("P-SigmaA-Total", "", 98000, ("power", "W")),
        ("Power", "", 98, ("power", "")),
        ("Urms-1-Total", "", 460, ("voltage", "V")),
        ("101", "F", 80, ("", "")),
        ("Valve", "%", 40, ("", "")),
        ("Speed setpoint", "rpm", 3000, ("", "")),
        ("Inlet bearing", "°C", 60, ("", "")),
        ("AI3", "V", 5, ("", "")),
        ("Drive output", "Hz", 338, ("", "")),
    ],
)
def test_proposals(name, unit, value, meaning):
    assert propose([channel(name, unit, value)], {}, metered=True) == [meaning]


def test_a_pressure_that_says_neither_is_gauge_or_absolute():
    assert unit_choices(channel("P2", "bar"), "outlet_pressure") == ["bar(g)", "bar(a)"]


def test_the_phases_of_a_power_are_never_proposed_as_probes():
    phases = [channel(f"Power {n}", "kW") for n in (1, 2, 3)]
    assert quantities(*phases) == ["", "", ""]
    assert quantities(*phases, channel("Power total", "kW")) == ["", "", "", "power"]


def test_the_flow_is_proposed_in_one_way_only():
    both = channel("dP", "Pa"), channel("Mass flow", "kg/s"), channel("Flow", "cfm")
    assert quantities(*both, metered=True) == ["meter_differential", "", ""]
    assert quantities(*both) == ["", "mass_flow", ""]


def test_memory_counts_first_unless_two_loggers_share_a_heading():
    remembered = {"101 [F]": Meaning("inlet_temperature", "degF"), "Speed [rpm]": Meaning()}
    probe, speed = channel("101", "F"), channel("Speed", "rpm")
    assert quantities(probe, speed, remembered=remembered) == ["inlet_temperature", ""]
    assert quantities(probe, probe, remembered=remembered) == ["", ""]


@pytest.mark.parametrize(
    "name", ["T_inlet_min", "Inlet Tmax", "Inlet temperature, maximum", "MinTempInlet", "T1 peak"]
)
def test_an_extreme_is_no_probe(name):
    assert quantities(channel(name, "°C"), channel("T_inlet_avg", "°C")) == [
        "",
        "inlet_temperature",
    ]


ASSIGNED = [
    ChannelSpec(quantity, probe, "", Instrument(tag=tag))
    for quantity, probe, tag in [
        ("outlet_pressure", 0, "PT-07"),
        ("outlet_pressure", 1, "P1"),
        ("inlet_temperature", 0, "101"),
        ("speed", 0, "SP-1"),
        ("power", 0, "PA-1"),
        ("voltage", 0, "PA-1"),
    ]
]


@pytest.mark.parametrize(
    ("name", "unit", "quantity"),
    [
        ("PT-07", "psig", "outlet_pressure"),
        ("Rig.pt7.PV", "bar", "outlet_pressure"),
        ("P1", "psig", "outlet_pressure"),  # by its words alone, it would be the inlet's
        ("101", "F", "inlet_temperature"),
        ("SP-1", "", "speed"),
        ("PA-1", "kW", "power"),
        ("PA-1", "V", "voltage"),
        ("PA-1", "", ""),
        ("PT-07", "mA", ""),
        ("PT-07_max", "psig", ""),
        ("PT-07B", "psig", ""),
        ("PT-071", "psig", ""),
        ("Room 101", "F", ""),
    ],
)
def test_a_tag_leads_to_its_instruments_channel(name, unit, quantity):
    [meaning] = propose([channel(name, unit)], {}, metered=False, assigned=ASSIGNED)
    assert meaning.quantity == quantity


def test_tags_put_the_probes_in_order():
    columns = [channel("Other"), channel("P1"), channel("PT-07")]
    assert sorted(columns, key=lambda one: probe_of(one, ASSIGNED))[::-1] == columns
