"""What must hold for every machine, in any weather."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.bl300.quantities import READING_QUANTITIES
from calculations.guidance import guide
from calculations.units import from_si, parse_quantity, units_for
from tests.calculations.documents import by_id, first_point

packages = st.just({"kind": "dynamic"}) | st.builds(
    lambda ratio: {"kind": "positive_displacement", "volume_ratio": ratio}, st.floats(1, 1.8)
)
air = st.builds(
    lambda pressure, temperature, humidity: {
        "inlet_pressure": f"{pressure} kPa(a)",
        "inlet_temperature": f"{temperature} degC",
        "relative_humidity": f"{humidity} %",
    },
    st.floats(80, 105),
    st.integers(-150, 450).map(lambda tenths: tenths / 10),
    st.integers(0, 100),
)
guarantees = st.builds(
    lambda inlet, flow, outlet, speed: {
        **inlet,
        "flow": f"{flow} m3/min",
        "outlet_pressure": f"{outlet} kPa(a)",
        "power": f"{flow * 4} kW",
        "speed": f"{speed} rpm",
    },
    air,
    st.floats(0.3, 900),
    st.floats(125, 220),
    st.integers(1000, 60_000),
)
checklists = st.sampled_from(
    [
        [],
        [
            {"item": "inlet_silencer", "status": "accounted", "value": "15 mbar"},
            {"item": "check_valve", "status": "accounted", "value": "10 mbar"},
            {"item": "main_drive_motor", "status": "accounted", "value": "95 %"},
        ],
    ]
)


def document(package, guarantee, reading, checklist=()):
    point = {"guarantee": guarantee, "readings": [reading]}
    top = {"method": "bl300", "basis": "site", "checklist": list(checklist)}
    return {**top, "package": package, "points": [point]}


@given(packages, guarantees)
def test_a_test_on_its_guarantee_passes_with_no_deviation(package, guarantee):
    point = first_point(document(package, guarantee, guarantee))
    assert point["verdict"] == "pass"
    for deviation in point["deviations"].values():
        assert deviation["value"] == pytest.approx(0, abs=1e-9)


@given(packages, guarantees, air, st.randoms(use_true_random=False))
def test_units_do_not_change_a_result(package, guarantee, weather, random):
    def in_other_units(values):
        converted = {}
        for name, text in values.items():
            kind = READING_QUANTITIES[name].kind
            plain = [
                u for u in units_for(kind) if not u.endswith(("(g)", "psig")) and u[0] not in "sN"
            ]
            unit = random.choice(plain)
            value = from_si(parse_quantity(text, kind).si, unit, kind)
            converted[name] = {"value": value, "unit": unit}
        return converted

    reading = guarantee | weather
    first = first_point(document(package, guarantee, reading), "si")
    second = first_point(
        document(package, in_other_units(guarantee), in_other_units(reading)), "us"
    )
    assert second["verdict"] == first["verdict"]
    for name, deviation in first["deviations"].items():
        assert second["deviations"][name]["value"] == pytest.approx(deviation["value"], abs=1e-8)


@given(packages, guarantees, air, checklists, st.floats(0.9, 1.1))
def test_a_set_point_corrects_to_the_guaranteed_pressure(
    package, guarantee, weather, checklist, ratio
):
    speed = f"{float(guarantee['speed'].split()[0]) * ratio} rpm"
    reading = guarantee | weather | {"speed": speed, "power": "40 MW"}
    test = document(package, guarantee, reading, checklist)
    setpoint = first_point(test, "si")["setpoints"]["outlet_pressure"]
    if setpoint["value"] > float(weather["inlet_pressure"].split()[0]) + 1:
        reading["outlet_pressure"] = setpoint
        row = by_id(first_point(test)["acceptance"])["outlet_pressure"]
        assert row["deviation"] == pytest.approx(0, abs=1e-9)
        assert row["passed"]


@given(guarantees, air, checklists, st.sampled_from(["lower", "upper"]))
def test_the_ends_of_the_guided_windows_pass(guarantee, weather, checklist, end):
    reading = weather | {"speed": guarantee["speed"]}
    test = document({"kind": "dynamic"}, guarantee, reading, checklist)
    reading["speed"] = f"{guide(test, 0)['speed']['target']} rpm"
    guidance = guide(test, 0, display_units={"outlet_pressure": "psig", "flow": "scfm"})
    for name in ("outlet_pressure", "flow"):
        reading[name] = {"value": guidance[name][end], "unit": guidance[name]["unit"]}
    reading["power"] = "40 MW"
    point = first_point(test)
    accepted, checked = by_id(point["acceptance"]), by_id(point["checks"])
    assert accepted["outlet_pressure"]["passed"] and accepted["flow"]["passed"]
    assert checked["work_coefficient"]["status"] == checked["flow_coefficient"]["status"] == "ok"
