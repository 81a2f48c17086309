"""Both sides of each limit that BL 300 sets on a test. Every limit is typed from the standard.

The made-up machine runs exactly on its guarantee in dry air, where κ is 1.4. Changing one reading
then moves a check's value by an amount that follows by hand from the check's definition.
"""

import pytest

from calculations.editions import EDITIONS
from calculations.testfile import evaluate
from calculations.testfile.equipment import tap_checks
from tests.calculations.documents import by_id

GUARANTEE = {
    "inlet_pressure": "100 kPa(a)",
    "inlet_temperature": "300 K",
    "relative_humidity": "0 %",
    "flow": "60 m3/min",
    "outlet_pressure": "160 kPa(a)",
    "power": "80 kW",
    "speed": "20000 rpm",
    "coolant_temperature": "300 K",
    "coolant_flow": "20 L/min",
}
READING = GUARANTEE | {"outlet_temperature": "355 K", "voltage": "400 V"}
LOBE = {"kind": "positive_displacement", "volume_ratio": 1}
F = 5 / 9  # K


def run(*sets, drive=(), guarantee=None, package=None, **top):
    """A test file of one point. Each set is given by how it differs from READING."""

    def readings(changes):
        return [{k: v for k, v in (READING | each).items() if v is not None} for each in changes]

    point = {"guarantee": GUARANTEE | (guarantee or {}), "readings": readings(sets or [{}])}
    machine = {"kind": "dynamic", "rated_voltage": "400 V", "liquid_cooled": True}
    return {
        "method": "bl300",
        "basis": "published",
        "package": machine | (package or {}),
        "points": [point | {"drive_readings": readings(drive)}],
        **top,
    }


def points(document):
    """The point by each edition, in each unit system."""
    evaluations = [evaluate(document, rules) for rules in EDITIONS]
    return [each.result(units)["points"][0] for each in evaluations for units in ("si", "us")]


def statuses(document, check):
    return {by_id(point["checks"])[check]["status"] for point in points(document)}


def off(nominal, percent, unit):
    return f"{nominal * (1 + percent / 100):.12f} {unit}"


def inversely_off(nominal, percent, unit):
    """For a check that divides the guarantee by the reading."""
    return f"{nominal / (1 + percent / 100):.12f} {unit}"


def pressure_for_work(percent):
    """The isentropic work goes with π^(2/7) − 1."""
    return f"{100 * (1 + (1.6 ** (2 / 7) - 1) * (1 + percent / 100)) ** 3.5:.12f} kPa(a)"


def sides(name, lower, upper, document):
    """Each limit, and a value a thousandth beyond it. `document` gives a test with that value."""
    return [
        pytest.param(name.split()[0], document(limit), document(limit + step), id=f"{name} {limit}")
        for limit, step in ((lower, -0.001), (upper, 0.001))
        if limit is not None
    ]


def scope(inlet, outlet):
    pressures = {"inlet_pressure": f"{inlet} psia", "outlet_pressure": f"{outlet} psia"}
    return run(guarantee=pressures | {"power": "200 kW"})


def phases(percent):
    """One phase departs from the mean by this much of the rated voltage."""
    return run({"voltage": [off(400, share * percent, "V") for share in (1, -0.5, -0.5)]})


CONDITIONS = [
    *sides("scope inlet", 7, 16, lambda psia: scope(psia, 20)),  # 4.2
    *sides("scope rise", 1.5, 30, lambda psi: scope(14, 14 + psi)),
    *sides("scope ratio", 1.1, None, lambda ratio: scope(16, 16 * ratio)),
    *sides("scope ratio", None, 3.5, lambda ratio: scope(10, 10 * ratio)),
    *sides("density", -10, 10, lambda d: run({"inlet_pressure": inversely_off(100, d, "kPa(a)")})),
    *sides("inlet_temperature", -27, 27, lambda d: run({"inlet_temperature": f"{540 + d} degR"})),
    *sides("inlet_pressure", -10, 10, lambda d: run({"inlet_pressure": off(100, d, "kPa(a)")})),
    *sides(  # 7.4
        "coolant_temperature", -18, 18, lambda d: run({"coolant_temperature": f"{540 + d} degR"})
    ),
    *sides("coolant_flow", -10, 10, lambda d: run({"coolant_flow": off(20, d, "L/min")})),
    *sides("voltage", 95, 110, lambda share: run({"voltage": f"{4 * share} V"})),  # 6.7.1
    *sides("voltage_unbalance", -3, 3, phases),
]
SIMILARITY = [
    *sides("speed", -3, 3, lambda d: run({"speed": inversely_off(20000, d, "rpm")})),  # 7.2
    *sides("work_coefficient", -2, 2, lambda d: run({"outlet_pressure": pressure_for_work(d)})),
    *sides(  # a lobe blower's work goes with the pressure rise
        "work_coefficient lobe",
        -2,
        2,
        lambda d: run({"outlet_pressure": f"{160 + 0.6 * d} kPa(a)"}, package=LOBE),
    ),
    *sides("flow_coefficient", -2, 2, lambda d: run({"flow": off(60, d, "m3/min")})),  # 7.7
    *sides(
        "flow_coefficient by speed", -2, 2, lambda d: run({"speed": inversely_off(20000, d, "rpm")})
    ),
    *sides("mach", -5, 5, lambda d: run({"speed": off(20000, d, "rpm")})),  # 7.5
    *sides(
        "mach by temperature",
        -5,
        5,
        lambda d: run({"inlet_temperature": f"{300 / (1 + d / 100) ** 2} K"}),
    ),
    *sides("drive_speed", -3, 3, lambda d: run(drive=[{"speed": inversely_off(20000, d, "rpm")}])),
    *sides("drive_load", -2, 2, lambda d: run(drive=[{"power": off(80, d, "kW")}])),  # 7.10
]


@pytest.mark.parametrize(("check", "on_the_limit", "beyond"), CONDITIONS + SIMILARITY)
def test_a_limit_is_met_on_it_and_violated_beyond(check, on_the_limit, beyond):
    assert statuses(on_the_limit, check) == {"ok"}
    assert statuses(beyond, check) == {"violated"}


def test_the_machine_on_its_guarantee_passes():
    assert {point["verdict"] for point in points(run())} == {"pass"}


def in_percent(name, nominal, unit, **more):
    return lambda spread: [{name: off(nominal, s * spread, unit), **more} for s in (-0.5, 0.5)]


def in_degrees(**shares):
    return lambda spread: [
        {},
        {
            name: f"{float(READING[name].split()[0]) + share * spread * F} K"
            for name, share in shares.items()
        },
    ]


@pytest.mark.parametrize(
    ("name", "limit", "sets"),
    [
        ("inlet_pressure", 1, in_percent("inlet_pressure", 100, "kPa(a)")),
        ("outlet_pressure", 0.5, in_percent("outlet_pressure", 160, "kPa(a)")),
        ("flow", 1, in_percent("flow", 60, "m3/min")),
        ("flow", 1, in_percent("mass_flow", 1.16, "kg/s", flow=None)),
        ("speed", 0.5, in_percent("speed", 20000, "rpm")),
        ("power", 1, in_percent("power", 80, "kW")),
        ("voltage", 2, in_percent("voltage", 400, "V")),
        ("inlet_temperature", 2, in_degrees(inlet_temperature=1)),
        ("outlet_temperature", 2, in_degrees(outlet_temperature=1)),
        ("temperature_rise", 2, in_degrees(inlet_temperature=-0.5, outlet_temperature=0.5)),
    ],
)
def test_table_3_holds_in_both_runs(name, limit, sets):
    for spread, status in ((limit, "ok"), (limit + 0.001, "violated")):
        assert statuses(run(*sets(spread)), f"fluctuation_{name}") == {status}
        assert statuses(run(drive=sets(spread)), f"drive_fluctuation_{name}") == {status}


@pytest.mark.parametrize(
    ("times", "status"),
    [
        (["00:00", "05:00", "10:00"], "ok"),
        (["00:00", "05:00", "09:59"], "not_assessed"),
        (["00:00", "30:00"], "not_assessed"),
    ],
)
def test_steady_state_needs_three_sets_and_ten_minutes(times, status):
    sets = [{"time": f"2026-03-13T10:{time}Z"} for time in times]
    assert statuses(run(*sets), "steady_state") == {status}
    assert statuses(run(drive=sets), "drive_steady_state") == {status}


@pytest.mark.parametrize(
    ("cfm", "flow", "energy"),
    [(17.7, 7, 8), (17.71, 6, 7), (52.9, 6, 7), (52.91, 5, 6), (529.7, 5, 6), (529.71, 4, 5)],
)
def test_both_ends_of_each_band_of_table_4(cfm, flow, energy):
    size = {"flow": f"{cfm} cfm", "power": f"{cfm / 25} kW"}
    for name, lower, upper, reading in (
        ("flow", -flow, flow, lambda d: {"flow": off(cfm, d, "cfm")}),
        ("specific_energy", -energy, energy, lambda d: {"power": off(cfm / 25, d, "kW")}),
        ("outlet_pressure", 0, 1, lambda d: {"outlet_pressure": off(160, d, "kPa(a)")}),
    ):
        for deviation in (lower - 0.001, lower, upper, upper + 0.001):
            found = points(run(size | reading(deviation), guarantee=size))
            passed = {by_id(point["acceptance"])[name]["passed"] for point in found}
            assert passed == {lower <= deviation <= upper}, (name, deviation)


@pytest.mark.parametrize(
    ("side", "tap", "inside", "outside"),
    [  # In mm of a 1 m pipe (6.2.4, 6.2.5, 6.3.3, 6.3.4). A thermometer may be a tenth off.
        ("inlet", "pressure_tap", (1000, 20000), (999,)),
        ("outlet", "pressure_tap", (2000, 20000), (1999,)),
        ("inlet", "temperature_tap", (450, 550), (449, 551)),
        ("outlet", "temperature_tap", (900, 1100), (899, 1101)),
    ],
)
def test_the_places_of_the_taps(side, tap, inside, outside):
    for distance in inside + outside:
        checks = by_id(tap_checks({side: {"diameter": "1 m", tap: f"{distance} mm"}}))
        assert checks[f"{side}_{tap}"]["status"] == ("ok" if distance in inside else "violated")
