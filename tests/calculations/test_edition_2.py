"""The checks and qualifications of edition 2, on both sides of each limit.

The lobe blower of `verdict/clean` reads 57.797 kPa(g), 0.5761 kg/s and 38.668 kW at 3000 rpm.
"""

import math

import pytest

from calculations.air import HumidAir
from calculations.meter_uncertainty import meter_terms
from calculations.meters import Meter, MeterFlow
from calculations.testfile import evaluate
from tests.calculations.documents import (
    by_id,
    case,
    checks,
    edited,
    first_point,
    instrument,
    qualifications,
)

CLEAN, METERED, TWO_SPEED = "verdict/clean", "verdict/good-meter", "verdict/drive-run-first"


def with_instruments(document, *others):
    """These in place of the document's own on the same quantities."""
    taken = {name for one in others for name in one["measures"]}
    kept = [one for one in document["instruments"] if taken.isdisjoint(one["measures"])]
    return document | {"instruments": [*kept, *others]}


def without_instrument(document, quantity):
    kept = [one for one in document["instruments"] if quantity not in one["measures"]]
    return document | {"instruments": kept}


@pytest.mark.parametrize(
    ("check", "quantity", "accuracies", "status"),
    [
        ("power_uncertainty", "power", (0.45, 0.6), "ok"),  # 3, 4, 5: exactly 0.75
        ("power_uncertainty", "power", (0.46, 0.6), "violated"),
        ("flow_uncertainty", "mass_flow", (0.9, 1.2), "ok"),
        ("flow_uncertainty", "mass_flow", (0.91, 1.2), "violated"),
    ],
)
def test_instruments_in_series_add_by_their_squares(check, quantity, accuracies, status):
    chain = [instrument(f"I{n}", quantity, f"{one} %") for n, one in enumerate(accuracies)]
    found = checks(with_instruments(case(CLEAN), *chain))[check]
    assert (found["status"], found["value"]) == (status, pytest.approx(math.hypot(*accuracies)))


def test_a_meters_uncertainty_by_hand():
    document = case(METERED)
    read = document["points"][0]["readings"][0]
    assert (document["meter"]["bore"], document["meter"]["pipe_diameter"]) == ("110 mm", "200 mm")
    drop, kelvin = (float(read[f"meter_{n}"].split()[0]) for n in ("differential", "temperature"))
    # C 0.5 %; ε 3.5·Δp/(κ·p); half of Δp's 0.2 %, of p's 0.1 % and of T's 0.2 K
    terms = [0.5, 3.5 * drop / (1.398 * 155_797), 0.1, 0.05, 10 / kelvin]
    assert checks(document)["flow_uncertainty"]["value"] == pytest.approx(math.hypot(*terms), 1e-4)

    document["meter"] |= {"bore_uncertainty": "0.11 mm", "pipe_uncertainty": "0.8 mm"}
    terms += [0.1 * 2 / (1 - 0.0915), 0.4 * 2 * 0.0915 / (1 - 0.0915)]  # β⁴ = 0.55⁴
    assert checks(document)["flow_uncertainty"]["value"] == pytest.approx(math.hypot(*terms), 1e-4)
    budget = by_id(evaluate(document).uncertainty()[0]["inputs"])
    assert budget["bore"]["contributions"]["flow"] == pytest.approx(terms[-2] / 2, 1e-3)
    assert budget["expansibility"]["contributions"]["flow"] == pytest.approx(terms[1] / 2, 1e-3)
    assert "bore" not in by_id(evaluate(document, 1).uncertainty()[0]["inputs"])


@pytest.mark.parametrize(
    ("kind", "bore", "reynolds", "coefficient", "expansibility"),
    [
        ("orifice", 0.055, 9_999, 1.0, 0.25),  # 3.5 × 0.1 / 1.4
        ("orifice", 0.055, 10_000, 0.5, 0.25),
        ("orifice", 0.05, 9_999, 0.5, 0.25),
        ("isa_1932_nozzle", 0.05, 1e5, 0.8, 0.2),
        ("venturi_tube_as_cast", 0.05, 1e6, 0.7, 0.4390625),  # (4 + 100/256) × 0.1
    ],
)
def test_a_meters_own_terms(kind, bore, reynolds, coefficient, expansibility):
    flow = MeterFlow(Meter(kind, bore, 0.1), HumidAir(1e5, 293.15, 0), 1e4, 1, 1, 1, reynolds)
    found = [term.uncertainty * 100 for term in meter_terms(flow)]
    assert found == pytest.approx([coefficient, expansibility])


def test_a_calibrated_meter_with_no_stated_uncertainty_is_no_clean_pass():
    document = case(METERED)
    document["meter"]["discharge_coefficient"] = 0.606
    assert checks(document)["flow_uncertainty"]["status"] == "not_assessed"
    assert "no stated uncertainty" in qualifications(document)["instruments"]


@pytest.mark.parametrize(
    ("name", "quantity", "check"),
    [
        (CLEAN, "power", "power_uncertainty"),
        (CLEAN, "mass_flow", "flow_uncertainty"),
        (METERED, "meter_temperature", "flow_uncertainty"),
        (CLEAN, "barometric_pressure", "calibration"),
        (TWO_SPEED, "outlet_temperature", "calibration"),
    ],
)
def test_a_missing_instrument_leaves_its_check_open(name, quantity, check):
    document = without_instrument(case(name), quantity)
    assert checks(document)[check]["status"] == "not_assessed"
    assert list(qualifications(document)) == ["instruments"]


@pytest.mark.parametrize("quantity", ["voltage", "outlet_temperature"])
def test_what_enters_no_result_needs_no_instrument(quantity):
    document = without_instrument(case(CLEAN), quantity)
    assert checks(document)["calibration"]["status"] == "ok"
    assert not qualifications(document)


def test_an_uncalibrated_instrument_stays_a_qualification_when_a_deviation_is_agreed():
    document = with_instruments(case(CLEAN), instrument("N1", "speed", "2 rpm", calibrations=[]))
    assert first_point(document)["verdict"] == "invalid"
    agreed = {"reason": "Made up", "agreed_by": "Both", "agreed_on": "2026-12-14"}
    document["points"][0]["agreed_deviations"] = [{"check": "calibration", **agreed}]
    assert first_point(document)["verdict"] == "pass"
    assert qualifications(document) == {"instruments": "No calibration is on record for N1."}


@pytest.mark.parametrize(("error", "status"), [("577 Pa", "ok"), ("579 Pa", "violated")])
def test_an_outlet_gauge_is_judged_on_its_own_reading(error, status):
    document = with_instruments(case(CLEAN), instrument("P2", "outlet_pressure", error))
    assert checks(document)["instrument_accuracy"]["status"] == status
    assert checks(document | {"rules": 1})["instrument_accuracy"]["status"] == "ok"


@pytest.mark.parametrize(("tap", "status"), [("400 mm", "ok"), ("399 mm", "violated")])
def test_the_outlet_tap_is_two_diameters_away(tap, status):
    document = edited(CLEAN, stand={"outlet": {"diameter": "200 mm", "pressure_tap": tap}})
    assert checks(document)["pressure_taps"]["status"] == status
    assert first_point(document | {"rules": 1})["verdict"] == "pass"


def test_a_package_that_the_standard_leaves_out_is_invalid():
    document = case(CLEAN)
    document["package"]["within_scope"] = False
    assert checks(document)["scope"]["status"] == "violated"
    document["package"]["within_scope"] = True
    assert first_point(document)["verdict"] == "pass"


@pytest.mark.parametrize(("share", "status"), [(1.019, "ok"), (1.021, "violated")])
def test_the_drive_run_may_draw_the_guarantees_power(share, status):
    document = case(TWO_SPEED)
    point = document["points"][0]
    guaranteed = float(point["guarantee"]["power"].removesuffix(" kW"))
    for one in point["drive_readings"]:
        one["power"] = f"{guaranteed * share:.4f} kW"
    found = checks(document)["drive_load"]
    assert (found["status"], found["value"]) == (status, pytest.approx((share - 1) * 100, 1e-3))


@pytest.mark.parametrize(("speed", "steady"), [("3015 rpm", True), ("3015.2 rpm", False)])
def test_steady_state_needs_a_steady_speed(speed, steady):
    document = case(CLEAN)
    document["points"][0]["readings"][1]["speed"] = speed
    assert (checks(document)["steady_state"]["status"] == "ok") is steady
    assert ("steady_state" not in qualifications(document)) is steady


def test_the_sets_that_show_the_temperature_rise_must_span_the_ten_minutes():
    document = case(CLEAN)
    sets = document["points"][0]["readings"]
    sets.insert(1, sets[0] | {"time": "2026-12-14T09:01:00+00:00"})
    sets[1]["carried"] = ["inlet_temperature"]
    assert not qualifications(document)
    sets[1]["carried"], sets[-1]["carried"] = [], ["inlet_temperature"]
    assert "carried over" in qualifications(document)["steady_state"]


def test_a_carried_barometer_shows_no_fluctuation_at_an_open_inlet():
    document = edited(CLEAN, {"carried": ["barometric_pressure"]})
    assert checks(document)["fluctuation_inlet_pressure"]["status"] == "not_assessed"
    assert checks(document | {"rules": 1})["fluctuation_inlet_pressure"]["status"] == "ok"
    assert not qualifications(document)


def test_steady_means_of_swinging_samples_are_qualified():
    document = edited(CLEAN, {"swinging": ["mass_flow"]})
    assert first_point(document)["verdict"] == "pass"
    assert "samples of the mass flow swing" in qualifications(document)["steady_state"]


@pytest.mark.parametrize(("speed", "credited"), [("2985 rpm", False), ("2984 rpm", True)])
def test_a_fixed_speed_is_half_a_percent_from_the_declared_one(speed, credited):
    document = edited(CLEAN, {"speed": speed})
    assert not qualifications(document)
    document["package"]["variable_speed"] = False
    assert ("speed_credit" in qualifications(document)) is credited


def test_a_speed_credit_gives_the_flow_as_it_ran():
    document = case("verdict/slow-pulley")
    flow = first_point(document, "si")["measured"]["flow"]["value"]
    assert f"{flow:.2f} m³/min" in qualifications(document)["speed_credit"]


@pytest.mark.parametrize(
    ("probes", "disagree"),
    [
        ({"inlet_temperature": ["79.6 degF", "81.6 degF"]}, False),
        ({"inlet_temperature": ["79.6 degF", None, "81.7 degF"]}, True),
        ({"outlet_pressure": ["57.41 kPa(g)", "58.18 kPa(g)"]}, False),  # 0.5 % is 0.779 kPa
        ({"outlet_pressure": ["57.40 kPa(g)", "58.19 kPa(g)"]}, True),
    ],
)
def test_probes_agree_within_table_3(probes, disagree):
    assert ("probes_disagree" in qualifications(edited(CLEAN, probes))) is disagree


def test_probes_that_cross_over_agree_in_their_means():
    document = case(CLEAN)
    first, second, _ = document["points"][0]["readings"]
    first["inlet_temperature"] = ["26 degC", "28 degC"]
    second["inlet_temperature"] = ["28 degC", "26 degC"]
    assert not qualifications(document)


def test_a_changed_guarantee_gives_old_new_and_the_reason():
    document = case(CLEAN)
    change = {"what": "Speed", "old": "2900 rpm", "new": "3000 rpm"}
    document["points"][0]["guarantee_changes"] = [change | {"reason": "A typing slip"}, change]
    assert qualifications(document) == {
        "guarantee_changed": "Speed changed from 2900 rpm to 3000 rpm. Reason: A typing slip. "
        "Speed changed from 2900 rpm to 3000 rpm. No reason was given."
    }


@pytest.mark.parametrize(
    ("flows", "enough"), [((20, 24, 28, 32, 36), True), ((20, 24, 28, 32, 32.1), False)]
)
def test_five_flows_are_five_different_ones(flows, enough):
    document = case("verdict/one-flow-of-five")
    (point,) = document["points"]
    document["points"] = [
        point | {"guarantee": point["guarantee"] | {"flow": f"{flow} m3/min"}} for flow in flows
    ]
    assert (evaluate(document).result()["qualifications"] == []) is enough


def test_edition_1_has_no_new_check_and_no_qualification():
    result = evaluate(case("verdict/poor-meter"), 1).result()
    (point,) = result["points"]
    assert result["verdict"] == "pass"
    assert "qualifications" not in result | point
    new = {"flow_uncertainty", "power_uncertainty", "pressure_taps", "drive_efficiency"}
    assert new.isdisjoint(by_id(point["checks"]))
